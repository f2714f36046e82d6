import pytest
from playwright.sync_api import expect

from tests.browser.driver import PANEL


@pytest.mark.slow
def test_a_saved_notebook_has_static_forms_and_the_page_stays_live(visitor):
    visitor.new_notebook("staxromana", "X", "%trace\nV +")
    visitor.run(0)
    undo = visitor.run(1).get_by_role("button", name="Undo")
    expect(undo).to_be_visible()
    visitor.page.evaluate(f"{PANEL}.context.save()")
    outputs = visitor.file(visitor.page.evaluate(f"{PANEL}.context.path"))["cells"][1]["outputs"]
    assert [sorted(output["data"]) for output in outputs] == [["text/html", "text/plain"]] * 2
    undo.click()
    expect(visitor.cell(1).locator(".eso-live td:nth-child(2) code").last).to_have_text("X")
