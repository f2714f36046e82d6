import subprocess
import sys

import pytest
from playwright.sync_api import expect

from tests.browser.driver import Server, assert_coloured_apart
from tests.servers import notebook_server
from tests.tally import lay_out_tally, search_path_with


@pytest.fixture
def server(tmp_path, monkeypatch):
    lay_out_tally(tmp_path)
    monkeypatch.setenv("PYTHONPATH", search_path_with(tmp_path))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "share/jupyter"))
    subprocess.run([sys.executable, "-m", "esokernel", "install", "--prefix", tmp_path], check=True)
    with notebook_server(tmp_path) as (address, token):
        yield Server(address, token, tmp_path)


@pytest.mark.slow
def test_it_gets_colours_and_the_keyboard(jupyter):
    jupyter.new_notebook("tally", "12 [ d ]")
    assert_coloured_apart(jupyter.editor(0), ["12", "d", "]"])
    jupyter.editor(0).click()
    jupyter.page.get_by_text("Glyphs").click()
    expect(jupyter.page.locator(".eso-key")).to_have_count(4)
    jupyter.page.locator(".eso-key").first.click()
    expect(jupyter.editor(0)).to_have_text("12 [ d ]-")
