import json

import pytest
from playwright.sync_api import expect


def line_under(jupyter, index):
    return jupyter.cell(index).locator(".eso-cursor")


@pytest.mark.parametrize("front_end", ["notebook", "lab"])
def test_the_line_follows_typing_and_the_cursor(jupyter):
    jupyter.new_notebook("staxromana", "C", "", "I")
    keyboard, line = jupyter.page.keyboard, line_under(jupyter, 1)
    expect(jupyter.run(0).get_by_role("button", name="Undo")).to_be_visible()
    below = jupyter.cell(2).bounding_box()["y"]
    jupyter.editor(1).click()
    expect(line).to_have_text("[C]")
    keyboard.type("X V+")
    expect(line).to_have_text("[C, XV]")
    keyboard.press("ArrowLeft")
    expect(line).to_have_text("[C, X, V]")
    keyboard.press("End")
    keyboard.type("{V-")
    expect(line).to_have_text("round 1: [C, X] round 2: [C, V] round 3: [C, nulla]")
    keyboard.type("}/ I")
    expect(line).to_have_text("/ (divide) cannot divide by zero")
    expect(jupyter.cell(1).locator(".eso-underline")).to_have_text("/")
    assert jupyter.cell(2).bounding_box()["y"] == below
    expect(jupyter.run(2).locator(".eso-live")).to_be_visible()
    expect(jupyter.values(2)).to_have_text(["I", "C"])
    expect(jupyter.page.locator(".eso-cursor, .eso-underline")).to_have_count(0)


@pytest.mark.slow
def test_the_underline_counts_characters(jupyter):
    jupyter.new_notebook("milkyway", '"😀😀" 1 0/ 7')
    jupyter.editor(0).click()
    expect(jupyter.cell(0).locator(".eso-underline")).to_have_text("/")
    for _ in range(3):
        jupyter.page.keyboard.press("ArrowLeft")
    expect(line_under(jupyter, 0)).to_have_text('["", 0, "😀😀", 1, 0]')


@pytest.mark.slow
def test_the_switch_is_remembered(jupyter):
    name = jupyter.new_notebook("gillian", "7")
    switch = jupyter.page.get_by_text("Stack at cursor")
    jupyter.editor(0).click()
    expect(line_under(jupyter, 0)).to_have_text("[7]")
    switch.click()
    expect(line_under(jupyter, 0)).to_have_count(0)
    jupyter.open(name)
    expect(jupyter.page.locator(".eso-cursor-switch")).to_have_attribute("aria-pressed", "false")
    expect(jupyter.page.locator(".eso-with-cursor")).to_have_count(0)
    switch.click()
    jupyter.editor(0).click()
    expect(line_under(jupyter, 0)).to_have_text("[7]")


@pytest.mark.slow
def test_no_request_waits_behind_a_running_cell(jupyter):
    frames = []
    jupyter.page.on("websocket", lambda socket: socket.on("framesent", lambda f: frames.append(f)))
    jupyter.new_notebook("staxromana", "LXV' I{}", "")
    expect(jupyter.start(0).locator(".jp-OutputArea")).to_contain_text("A")
    frames.clear()
    jupyter.editor(1).click()
    jupyter.page.keyboard.type("X V I", delay=80)
    assert "inspect_request" not in json.dumps(list(map(str, frames)))
    jupyter.command("notebook:interrupt-kernel")
    expect(line_under(jupyter, 1)).to_have_text("[X, V, I]")
    assert "inspect_request" in json.dumps(list(map(str, frames)))
