import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow
WIDTH, HEIGHT = 390, 844


def assert_in_reach(target):
    """On the screen in full, and covered by nothing."""
    expect(target).to_be_in_viewport(ratio=1)
    target.click(trial=True)


def test_a_notebook_can_be_used_on_a_phone(visitor):
    page = visitor.page
    page.set_viewport_size({"width": WIDTH, "height": HEIGHT})
    visitor.open("2-milkyway.ipynb")  # which is not trusted
    assert_in_reach(page.get_by_role("menuitem", name="Help"))

    visitor.editor(0).fill("1 2")
    glyphs, keyboard = page.get_by_role("button", name="Glyphs"), page.locator(".eso-keyboard")
    assert_in_reach(glyphs)
    glyphs.click()
    expect(glyphs).to_have_attribute("aria-pressed", "true")
    keyboard.get_by_role("button", name="swap").click()
    expect(visitor.editor(0)).to_have_text("1 2;")
    keys, notebook = keyboard.bounding_box(), page.locator(".jp-Notebook").bounding_box()
    assert notebook["width"] == keys["width"] == WIDTH
    assert notebook["y"] + notebook["height"] == pytest.approx(keys["y"], abs=1)
    assert keys["y"] > HEIGHT / 2

    run = page.locator('[data-jp-item-name="run"] jp-button')
    assert_in_reach(run)
    box = run.bounding_box()
    assert min(box["width"], box["height"]) >= 44 and box["y"] + box["height"] <= notebook["y"]
    run.click()
    visitor.expect_stack(0, "1", "2", "0", '""')
    glyphs.click()
    expect(keyboard).to_have_count(0)

    left_over = page.locator(".jp-NotebookPanel-toolbar").evaluate(
        """(bar) => {
          const item = Object.assign(document.createElement("div"), {className: "jp-Toolbar-item"});
          bar.appendChild(item).style.width = "300px";
          return item.getBoundingClientRect().bottom;
        }"""
    )
    assert left_over <= notebook["y"]

    visitor.editor(0).fill("1 0/")
    expect(visitor.run(0).locator("pre", has_text="by zero")).to_have_css("word-break", "normal")


@pytest.mark.parametrize("path", ["index.html", "reference/milkyway.html"])
def test_a_page_fits_a_phone(visitor, path):
    visitor.page.set_viewport_size({"width": WIDTH, "height": HEIGHT})
    visitor.page.goto(visitor.address + path)
    assert visitor.page.evaluate("document.documentElement.scrollWidth") <= WIDTH
