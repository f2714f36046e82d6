import shutil

import pytest
from playwright.sync_api import expect

from tests.browser import one_program
from tests.browser.driver import PANEL
from tests.browser.one_program import expect_marked, line_under, marks
from tools.generate import ROOT


@pytest.mark.parametrize("front_end", ["notebook", pytest.param("lab", marks=pytest.mark.slow)])
def test_changing_a_number(jupyter):
    one_program.change_a_number(jupyter)


@pytest.mark.slow
def test_a_cell_above_prompts_in_its_own_place(jupyter):
    one_program.catch_up_with_a_prompt(jupyter)


@pytest.mark.slow
def test_following_gives_way_to_the_user(jupyter):
    one_program.give_way_to_the_user(jupyter)


@pytest.mark.slow
def test_moving_deleting_restarting_and_the_buttons(jupyter):
    jupyter.new_notebook("gillian", "1", "2", "3", "%reset\n4")
    jupyter.command("notebook:run-all-cells")
    for index in range(4):
        expect(jupyter.cell(index).locator(".jp-InputPrompt")).to_have_text(f"[{index + 1}]:")
    jupyter.editor(1).click()
    jupyter.command("notebook:move-cell-up")
    expect_marked(jupyter, 0, 1, 2)
    jupyter.command("notebook:move-cell-down")
    expect_marked(jupyter)
    jupyter.command("notebook:delete-cell")
    expect_marked(jupyter, 1)
    jupyter.command("notebook:undo-cell-action")
    expect(jupyter.values(1)).to_have_text(["2", "1"])
    expect_marked(jupyter)

    jupyter.run(1).get_by_role("button", name="Undo").click()
    expect(jupyter.values(2)).to_have_text(["3", "1"])
    expect_marked(jupyter)
    jupyter.page.evaluate(f"() => {PANEL}.sessionContext.restartKernel()")
    expect_marked(jupyter, 1, 2)
    marks(jupyter).last.click()
    expect(jupyter.values(2)).to_have_text(["3", "2", "1"])
    expect(jupyter.values(1)).to_have_text(["2", "1"])
    expect_marked(jupyter)


@pytest.mark.slow
def test_a_cleared_output_stays_away_when_its_cell_follows(jupyter):
    jupyter.new_notebook("gillian", "1", "2", "3")
    jupyter.run(2)
    jupyter.editor(1).click()
    jupyter.command("notebook:clear-cell-output")
    line_under(jupyter, 0)
    jupyter.page.keyboard.type("0")
    jupyter.run(0)
    expect(jupyter.values(2)).to_have_text(["3", "2", "10"])
    expect(jupyter.values(1)).to_have_count(0)


@pytest.mark.slow
def test_an_edit_is_marked_while_the_kernel_is_busy(jupyter):
    jupyter.new_notebook("gillian", "1", "2", "1MMMMM{}")
    jupyter.run(1)
    jupyter.start(2)
    line_under(jupyter, 0)
    jupyter.page.keyboard.type("0")
    expect_marked(jupyter, 0, 1)
    jupyter.page.keyboard.press("Backspace")
    expect_marked(jupyter)


@pytest.mark.slow
def test_shift_tab_starts_from_the_cell_above(jupyter):
    jupyter.new_notebook("gillian", "6 7", "*")
    jupyter.run(1)
    line_under(jupyter, 1)
    jupyter.page.keyboard.press("Shift+Tab")
    expect(jupyter.page.locator(".jp-Tooltip")).to_contain_text("Stack at the cursor: [42]")


@pytest.mark.slow
@pytest.mark.parametrize("front_end", ["lab"])
def test_two_views_of_one_notebook(jupyter):
    name = jupyter.new_notebook("gillian", "6 7", "*")
    jupyter.run(1)
    jupyter.command("docmanager:clone")
    expect(jupyter.page.locator(".jp-NotebookPanel:visible")).to_have_count(2)
    line_under(jupyter, 2)
    jupyter.page.keyboard.type("0")
    expect_marked(jupyter, 0, 1, 2, 3)
    jupyter.page.keyboard.press("Control+Enter")
    for index in (1, 3):
        expect(jupyter.values(index)).to_have_text(["420"])
    expect_marked(jupyter)
    jupyter.command("console:create", {"path": name})
    prompt = jupyter.page.locator(".jp-CodeConsole-promptCell .cm-content")
    prompt.fill("1+")
    jupyter.command("console:run-forced")
    expect(jupyter.page.locator(".jp-CodeConsole .eso td code")).to_have_text(["71", "6"])


@pytest.mark.slow
def test_the_tours_first_step_fits_a_small_screen(jupyter):
    jupyter.page.set_viewport_size({"width": 1280, "height": 800})
    shutil.copy(ROOT / "notebooks/0-tour.ipynb", jupyter.server.folder)
    jupyter.open("0-tour.ipynb")
    line = line_under(jupyter, 0)
    jupyter.page.keyboard.press("Backspace")
    jupyter.page.keyboard.type("8")
    expect(line).to_have_text('["", 0, 6, 8]')
    expect(line).to_be_in_viewport(ratio=1)
    jupyter.page.keyboard.press("Shift+Enter")
    expect(jupyter.values(1).first).to_have_text("48")
    expect(jupyter.values(1).first).to_be_in_viewport(ratio=1)
    expect(jupyter.cell(0)).to_be_in_viewport(ratio=1)
