import re

import pytest
from playwright.sync_api import expect

from tests.samples import SAMPLES


def test_two_cells_share_a_stack_and_undo_goes_back(jupyter, language):
    sample = SAMPLES[language]
    jupyter.new_notebook(language, f"{sample.ten}\n{sample.five}", sample.add)
    jupyter.run(0)
    expect(jupyter.values(0).nth(1)).to_have_text(sample.shown[10])
    newest = jupyter.run(1)
    expect(jupyter.values(1).first).to_have_text(sample.shown[15])
    expect(jupyter.cell(0).get_by_role("button", name="Undo")).to_have_count(0)
    newest.get_by_role("button", name="Undo").click()
    expect(jupyter.values(1).first).to_have_text(sample.shown[5])


def test_a_read_prompts(jupyter):
    jupyter.new_notebook("milkyway", "¢")
    cell = jupyter.start(0)
    expect(cell.locator(".jp-Stdin-prompt")).to_contain_text("Enter a line")
    cell.locator(".jp-Stdin-input").fill("<b>$a$</b>")
    cell.locator(".jp-Stdin-input").press("Enter")
    expect(jupyter.values(0).first).to_have_text('"<b>$a$</b>"')


def test_a_glyph_is_typed_by_name_and_explained(jupyter):
    jupyter.new_notebook("milkyway", "")
    page = jupyter.page
    jupyter.editor(0).click()
    page.keyboard.type("2\\omega")
    page.keyboard.press("Tab")
    expect(page.locator(".jp-Completer-item")).to_have_text("Ω")
    page.keyboard.press("Enter")
    expect(jupyter.editor(0)).to_have_text("2Ω")
    page.keyboard.press("Shift+Tab")
    expect(page.locator(".jp-Tooltip")).to_contain_text("pack list")


@pytest.mark.slow
def test_a_deep_stack_is_paged(jupyter):
    jupyter.new_notebook("milkyway", "I 100K=")
    jupyter.run(0).get_by_role("button", name="Deeper").click()
    expect(jupyter.values(0).first).to_have_text("87")


@pytest.mark.parametrize("front_end", ["lab"])
@pytest.mark.slow
def test_a_breakpoint_shows_the_stack(jupyter):
    jupyter.new_notebook("staxromana", SAMPLES["staxromana"].loop)
    page = jupyter.page
    expect(page.locator(".jp-DebuggerBugButton")).to_have_attribute("aria-disabled", "false")
    page.locator(".jp-DebuggerBugButton").click()
    expect(page.locator(".jp-DebuggerBugButton")).to_have_attribute("aria-pressed", "true")
    expect(page.locator("div.cm-breakpoint-gutter")).to_be_visible()
    line = jupyter.cell(0).locator(".cm-line").nth(2).bounding_box()
    gutter = page.locator("div.cm-breakpoint-gutter").bounding_box()
    page.mouse.click(gutter["x"] + gutter["width"] / 2, line["y"] + line["height"] / 2)
    expect(page.locator(".cm-gutterElement .cm-breakpoint-gutter:visible")).to_have_count(1)
    jupyter.start(0)
    jupyter.command("debugger:show-panel")
    variables = page.locator(".jp-DebuggerVariables")
    expect(variables).to_contain_text(re.compile(r"top\s*III \(3\)"))
    expect(page.locator(".jp-DebuggerCallstack")).to_contain_text("while")
    jupyter.command("debugger:continue")
    expect(variables).to_contain_text(re.compile(r"top\s*II \(2\)"))


@pytest.mark.slow
def test_a_python_notebook_runs_the_languages(jupyter):
    jupyter.new_notebook("python3", "%load_ext esokernel", "%%gillian\n3 4", "%%gillian\n+")
    for index in range(3):
        jupyter.run(index)
    expect(jupyter.values(2)).to_have_text(["7"])
    jupyter.cell(2).get_by_role("button", name="Undo").click()
    expect(jupyter.values(2)).to_have_text(["4", "3"])
