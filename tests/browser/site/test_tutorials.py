import gzip
import re

import nbformat
import pytest
from playwright.sync_api import expect

from esokernel.views.widgets import WIDGET_VIEW
from tests.browser.driver import PANEL
from tests.servers import local
from tools.generate import ROOT

pytestmark = pytest.mark.slow
# Only the site knows an address.
LINK_IN_A_POST = r"\n\n\[Try it online\]\(\S+\)"


def texts_of(cell):
    def text(output):
        if output.output_type == "error":
            return "\n".join(output.traceback)
        return output.text if output.output_type == "stream" else output.data["text/plain"]

    return "".join(map(text, cell.get("outputs", [])))


@pytest.mark.parametrize("file", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda file: file.stem)
def test_run_all_gives_the_notebook_that_the_desktop_saved(visitor, file):
    visitor.open(file.name)
    visitor.command("notebook:clear-all-cell-outputs")
    visitor.run_all()
    saved, ours = nbformat.read(file, as_version=4), nbformat.from_dict(visitor.notebook())
    nbformat.validate(ours)
    assert ours.metadata == saved.metadata
    for cell, expected in zip(ours.cells, saved.cells, strict=True):
        assert (cell.id, cell.source) == (expected.id, expected.source)
        assert re.sub(LINK_IN_A_POST, "", texts_of(cell)) == texts_of(expected)
        assert cell.get("execution_count") == expected.get("execution_count")
    live = f"{PANEL}.model.sharedModel.cells.flatMap((cell) => cell.outputs ?? [])"
    assert any(WIDGET_VIEW in output.get("data", {}) for output in visitor.page.evaluate(live))


def test_a_first_visit_to_the_tour_downloads_at_most_8_mb(visitor):
    responses = []
    visitor.page.context.on("response", lambda response: responses.append(response))
    visitor.page.goto(visitor.address)
    visitor.page.get_by_text("Take the tour").click()
    visitor.wait_until_idle()
    expect(visitor.run(0).get_by_role("button", name="Undo")).to_be_visible()
    addresses = {response.url for response in responses if response.url.startswith("http")}
    assert any(address.endswith(".wasm") for address in addresses)
    assert sum(len(gzip.compress(local.open(a).read(), 6)) for a in addresses) <= 8_000_000
