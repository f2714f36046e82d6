"""A browser that has used one release gets the next one's extension, with no hard reload."""

import subprocess
import sys
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from tests.browser.driver import Jupyter, Server, assert_coloured_apart
from tests.releases import RELEASES, unpack
from tests.servers import notebook_server
from tools.generate import ROOT

pytestmark = pytest.mark.slow
PLUG_INS = "jupyterapp.listPlugins().filter((id) => id.startsWith('esokernel:')).sort()"


@pytest.fixture
def prefix(tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "share/jupyter"))
    return tmp_path


def install(source, prefix):
    command = [sys.executable, "-m", "esokernel", "install", "--prefix", prefix]
    subprocess.run(command, cwd=source, check=True)


@contextmanager
def having_used(source, prefix, browser):
    """A tab whose cache holds the extension of the checkout in `source`."""
    install(source, prefix)
    with notebook_server(prefix) as (address, token), browser.new_page() as page:
        tab = Jupyter(page, Server(address, token, prefix), "notebook")
        tab.new_notebook("staxromana", "X")
        expect(page.get_by_text("Glyphs")).to_be_visible()
        page.goto("about:blank")
        tab.errors.clear()
        yield tab
        assert tab.our_errors == []


@pytest.mark.parametrize("release", RELEASES)
def test_an_upgrade_from_a_release(release, prefix, browser):
    with having_used(unpack(release, prefix / "release"), prefix, browser) as tab:
        install(ROOT, prefix)
        name = tab.new_notebook("staxromana", "XV d +")
        upgraded = tab.page.evaluate(PLUG_INS)
        assert_coloured_apart(tab.editor(0), ["XV", "d", "+"])
        tab.editor(0).click()
        expect(tab.cell(0).locator(".eso-cursor")).to_have_text("[XXX]")
        with browser.new_page() as page:
            Jupyter(page, tab.server, "notebook").open(name)
            assert upgraded == page.evaluate(PLUG_INS)


def test_an_upgrade_to_the_next_release(prefix, browser):
    with having_used(ROOT, prefix, browser) as tab:
        extension = prefix / "share/jupyter/labextensions/esokernel"
        scripts = list(extension.rglob("*.js"))
        for script in scripts:
            mark = f"(globalThis.newer ??= []).push('{script.name}');\n"
            script.write_text(mark + script.read_text("utf-8"), "utf-8")
        tab.new_notebook("staxromana", "X")
        assert set(tab.page.evaluate("newer")) == {script.name for script in scripts}
