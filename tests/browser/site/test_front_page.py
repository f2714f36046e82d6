import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow


def test_the_teachers_notebooks_come_first(visitor):
    visitor.page.goto(visitor.address)
    expect(visitor.page.locator("#notebooks")).not_to_contain_text("tour")
    assert visitor.page.get_by_role("link").first.evaluate("a => !!a.closest('#notebooks')")
    visitor.page.get_by_role("link", name="lesson", exact=True).click()
    expect(visitor.editor(1)).to_have_text("%load ../sum.sr")


def test_a_reference_page_is_reached_from_the_front_page_and_the_help_menu(visitor):
    page = visitor.page
    page.goto(visitor.address)
    page.locator("article", has_text="Gillian").get_by_role("link", name="Reference").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Gillian")
    page.get_by_role("link", name="Run this").first.click()
    visitor.expect_stack(0, "[1 4 9 16]")

    page.get_by_role("menuitem", name="Help").click()
    with page.expect_popup() as opened:
        page.get_by_role("menuitem", name="Tally Reference").click()
    expect(opened.value.get_by_role("heading", level=1)).to_have_text("Tally")
    expect(opened.value.locator(".instructions").first).to_be_visible()
