"""The Copy button of a link and of a post."""

import nbformat
import pytest
from playwright.sync_api import expect

from esokernel.languages import find_language
from esokernel.session import Console
from esokernel.workbench.bench import Workbench

pytestmark = pytest.mark.slow
CELLS = ["%link https://example.org/\n3p*", '%golf\n"<b>&amp;\t$x$ é"']


def view_of(source):
    bench = Workbench(find_language("gillian"))
    bench.run(CELLS[0], Console(len))
    return bench.run(source, Console(len)).result.views[0]


def pasted(page):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    return page.evaluate("Clipboard.prototype.readText.call(navigator.clipboard)")


def assert_both_are_copied(tab):
    tab.run(0).get_by_role("button", name="Copy").click()
    expect(tab.cell(0).get_by_role("button", name="Copied")).to_be_visible()
    assert pasted(tab.page) == view_of(CELLS[0]).text
    tab.page.evaluate("navigator.clipboard.writeText = undefined")  # as over plain HTTP
    tab.run(1).get_by_role("button", name="Copy").press("Enter")
    expect(tab.cell(1).get_by_role("button", name="Copied")).to_be_visible()
    assert pasted(tab.page) == view_of(CELLS[1]).text.partition("A post to paste:\n\n")[2]


@pytest.mark.parametrize("front_end", ["notebook", "lab"])
def test_a_link_and_a_post_are_copied(jupyter):
    jupyter.new_notebook("gillian", *CELLS)
    assert_both_are_copied(jupyter)


def test_the_button_works_in_a_notebook_that_is_not_trusted(jupyter):
    view = view_of(CELLS[0])
    output = nbformat.v4.new_output("display_data", view.bundle())
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("1", outputs=[output])])
    notebook.metadata.kernelspec = {"name": "gillian", "display_name": "Gillian"}
    nbformat.write(notebook, jupyter.server.folder / "sent.ipynb")
    jupyter.open("sent.ipynb")
    jupyter.cell(0).get_by_role("button", name="Copy").click()
    expect(jupyter.cell(0).get_by_role("button", name="Copied")).to_be_visible()
    assert pasted(jupyter.page) == view.text


def test_the_button_does_not_show_without_the_extension(browser):
    with browser.new_page() as page:
        page.set_content(view_of(CELLS[0]).bundle()["text/html"])
        expect(page.locator("pre")).to_be_visible()
        expect(page.locator("button")).to_be_hidden()
