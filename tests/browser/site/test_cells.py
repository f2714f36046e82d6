"""What a cell can do on the site. Tests in one language stand together, to share a page."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.driver import assert_coloured_apart
from tests.browser.site.visitor import KERNEL
from tests.samples import SAMPLES

pytestmark = pytest.mark.slow


@pytest.fixture
def visitor(regular):
    return regular


@pytest.mark.parametrize("rest", ["&{}", "9999O"], ids=["looping", "sleeping"])
def test_output_shows_while_a_cell_runs_and_an_interrupt_drops_the_queue(visitor, rest):
    visitor.new_notebook("milkyway", f'"early"! {rest}', '"late"!')
    visitor.page.evaluate("() => { jupyterapp.commands.execute('notebook:run-all-cells'); }")
    expect(visitor.output(0)).to_have_text("early")
    visitor.interrupt()
    expect(visitor.output(0)).to_contain_text("KeyboardInterrupt")
    assert visitor.execute("").values == ["0", '""']


def test_a_search_shows_its_progress_and_stops_at_an_interrupt(visitor):
    visitor.new_notebook("milkyway", "%find 600s\n%find 2 => 7919\n%find 3 => 104729\n%find 4 => 5")
    progress = visitor.start(0).locator(".eso").first
    expect(progress).not_to_have_text(progress.inner_text())
    visitor.interrupt()
    expect(visitor.output(0)).to_contain_text("complete up to")


def test_help_completion_colours_and_the_keyboard(visitor):
    visitor.new_notebook("milkyway", '12 "word" + ;', "%un")
    assert_coloured_apart(visitor.editor(0), ["12", '"word"', "+", ";"])
    visitor.editor(0).click()
    visitor.page.keyboard.press("Shift+Tab")
    expect(visitor.page.locator(".jp-Tooltip")).to_contain_text("swap")
    visitor.page.keyboard.press("Escape")
    visitor.editor(1).click()
    visitor.page.keyboard.press("Tab")
    visitor.page.locator(".jp-Completer").get_by_text("%undo").click()
    visitor.page.get_by_text("Glyphs").click()
    visitor.page.get_by_placeholder("Search by name").fill("swap")
    visitor.page.locator(".eso-key").first.click()
    expect(visitor.editor(1)).to_have_text("%undo;")
    visitor.page.get_by_text("Glyphs").click()


def test_the_tables_buttons_work(visitor):
    visitor.new_notebook("staxromana", "X", "V", "I")
    visitor.run(0)
    visitor.run(1)
    visitor.expect_stack(1, "V", "X")
    visitor.page.get_by_role("button", name="Undo").click()
    visitor.expect_stack(1, "X")
    visitor.page.get_by_role("button", name="Clear", exact=True).click()
    expect(visitor.output(1)).to_contain_text("Cleared")
    visitor.page.get_by_role("button", name="Undo").click()
    visitor.run(2)
    visitor.expect_stack(2, "I", "X")


def test_the_stack_at_the_cursor_follows_typing(visitor):
    visitor.new_notebook("staxromana", "C", "")
    visitor.run(0)
    visitor.editor(1).click()
    line = visitor.cell(1).locator(".eso-cursor")
    visitor.page.keyboard.type("X V+")
    for _ in range(10):  # a preview has little time, which a busy machine can take from it
        expect(line).to_have_text(re.compile(r"XV|gave up"))
        if "XV" in line.inner_text():
            break
        visitor.page.keyboard.type(" ", delay=500)
    expect(line).to_have_text("[C, XV]")


def test_the_trace_player_steps_back_and_cases_are_tried(visitor):
    visitor.new_notebook("staxromana", "%trace\nX V + I¬ /", "%check II => IV\n%check V => X\nd*")
    player = visitor.run(0).locator(".eso-player")
    expect(player).to_contain_text("Step 6 of 6")
    for step in (5, 4, 3):
        player.get_by_role("button", name="Back").click()
        expect(player).to_contain_text(f"Step {step} of 6")
    visitor.expect_stack(0, "XV")
    expect(visitor.run(1)).to_contain_text("1 of 2")


RUNAWAYS = {
    "staxromana": ["I{d}"],
    "milkyway": ['"a"&{:+}', "&{6lKH}", "2&{:*}", "[1]&{BC}"],
    "gillian": ['"p$"p$', "1MMMR", "1M{1MMRA"],
    "cartinatext": ["a:\npush 1\npush 1\neqJump a"],
}


def test_an_interrupt_or_a_limit_ends_a_loop_and_keeps_the_stack(visitor, language):
    sample = SAMPLES[language]
    visitor.new_notebook(language, sample.ten, sample.endless)
    visitor.run(0)
    before = visitor.execute("").values
    assert before
    expect(visitor.start(1).locator(".jp-InputPrompt")).to_have_text("[*]:")
    visitor.page.wait_for_timeout(500)
    visitor.interrupt()
    expect(visitor.output(1)).to_contain_text("KeyboardInterrupt")
    assert visitor.execute("").values == before
    for code in RUNAWAYS[language]:
        assert (code, visitor.execute(code).reply.get("ename")) == (code, "LimitExceeded")
        assert visitor.execute("").values == before


def test_the_debugger_is_not_advertised(visitor):
    visitor.new_notebook("gillian")
    info, spec = visitor.page.evaluate(f"Promise.all([{KERNEL}.info, {KERNEL}.spec])")
    assert (info["debugger"], info["supported_features"]) == (False, [])
    assert "debugger" not in spec["metadata"]
    assert "debugger" not in visitor.execute("%help").text.lower()
