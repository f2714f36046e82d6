import subprocess
import sys

import nbformat
import pytest
from playwright.sync_api import expect

from tests.browser.driver import Jupyter
from tests.servers import free_port, serving


@pytest.mark.slow
def test_voila_shows_every_table(browser, tmp_path):
    cells = list(map(nbformat.v4.new_code_cell, ["X", "%trace\nV +", "II"]))
    kernel = {"name": "staxromana", "display_name": "StaxRomana", "language": "staxromana"}
    notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})
    nbformat.write(notebook, tmp_path / "sums.ipynb")
    port = free_port()
    command = [sys.executable, "-m", "voila", "sums.ipynb", "--no-browser", f"--port={port}"]
    command.append("--Voila.ip=127.0.0.1")
    with (
        serving(command, port, cwd=tmp_path, stderr=subprocess.DEVNULL) as address,
        browser.new_page() as page,
    ):
        tab = Jupyter(page, None, "voila")
        with page.expect_response("**/esokernel/plugins/common.json"):
            page.goto(address)
        page.wait_for_function("() => window.jupyterapp?.hasPlugin")
        page.evaluate("async () => { await jupyterapp.started; }")
        outputs = page.locator(".jp-Cell-outputWrapper")
        for index, values in enumerate([["X"], ["XV"], ["II", "XV"]]):
            table = outputs.nth(index).locator(".eso table").last
            expect(table.locator("td:nth-child(2) code")).to_have_text(values)
        expect(outputs.nth(1)).to_contain_text("Trace: 2 steps")
        expect(page.locator("body")).not_to_contain_text("model not found")
        assert tab.our_errors == []
