"""The trace player."""

import pytest
from playwright.sync_api import expect


def go_to(player, step):
    box = player.get_by_label("Step", exact=True)
    box.fill(str(step))
    box.press("Enter")
    expect(player).to_contain_text(f"Step {step:,} of")


def test_the_trace_slider_drags_backwards(jupyter):
    jupyter.new_notebook("staxromana", "%trace\nX V + I¬ /")
    player = jupyter.run(0).locator(".eso-player")
    expect(player).to_contain_text("Step 6 of 6")
    expect(player.locator("mark.failed")).to_have_text("/")
    jupyter.editor(0).click()
    track = player.locator(".noUi-base")
    box = track.bounding_box()
    middle = {"x": box["width"] / 2, "y": box["height"] / 2}
    player.locator(".noUi-handle").drag_to(track, target_position=middle, force=True)
    expect(player).to_contain_text("Step 3 of 6")
    expect(player.locator("mark")).to_have_text("+")
    expect(jupyter.values(0)).to_have_text(["XV"])
    jupyter.page.keyboard.press("ArrowLeft")
    expect(jupyter.values(0)).to_have_text(["V", "X"])
    player.locator(".widget-play button").first.click()
    expect(player).to_contain_text("Step 6 of 6")


def test_stepping_back_from_the_middle_of_a_long_run(jupyter):
    jupyter.new_notebook("milkyway", "%trace\n%{200000£ 2*}")
    player = jupyter.run(0).locator(".eso-player")
    expect(player).to_contain_text("Step 0 of 600,002")
    expect(player.get_by_role("img", name="up to 200,003 values")).to_be_visible()
    go_to(player, 300_001)
    expect(jupyter.values(0).first).to_have_text("199998")
    player.get_by_role("button", name="Back").click()
    expect(jupyter.values(0).first).to_have_text("2")
    jupyter.page.keyboard.press("ArrowLeft")
    expect(jupyter.values(0).first).to_have_text("99999")
    player.locator(".listing").click()
    for key, step in [("Left", 299_998), ("Left", 299_997), ("Right", 299_998)]:
        jupyter.page.keyboard.press(f"Arrow{key}")
        expect(player).to_contain_text(f"Step {step:,} of")
    expect(player.get_by_label("Step", exact=True)).to_have_value("299998")
    player.get_by_label("Step", exact=True).press("ArrowUp")
    expect(player).to_contain_text("Step 299,999 of")


@pytest.mark.slow
def test_much_output_does_not_fold_the_player_away(jupyter):
    jupyter.new_notebook("milkyway", "%stack off\n%trace\n%{300£!^}")
    player = jupyter.run(0).locator(".eso-player")
    player.get_by_role("button", name="Output ▶").click()
    expect(player).to_contain_text("Step 3 of")
    expect(player).to_be_in_viewport(ratio=0.99)


@pytest.mark.slow
def test_a_long_program_is_coloured_and_scrolls_to_its_instruction(jupyter):
    code = "\n".join(f"push {number}" for number in range(1, 81))
    jupyter.new_notebook("cartinatext", f"%stack off\n%trace\n{code}")
    player = jupyter.run(0).locator(".eso-player")
    listing, mark = player.locator(".listing"), player.locator("mark")
    for step in (70, 5):
        go_to(player, step)
        expect(mark).to_have_text(f"push {step}")
        listing.scroll_into_view_if_needed()
        expect(mark).to_be_in_viewport()
    colour = "element => getComputedStyle(element).color"
    assert listing.locator("span").first.evaluate(colour) != listing.evaluate(colour)


def test_a_value_leads_to_its_origin_by_mouse_and_by_keyboard(jupyter):
    jupyter.new_notebook("milkyway", "%trace\n3 4+ 2 5 3-- ;; /")
    player, keys = jupyter.run(0).locator(".eso-player"), jupyter.page.keyboard
    expect(player.get_by_role("button", name="Play or pause")).to_be_visible()
    expect(player.get_by_role("slider", name="Place in the run")).to_be_visible()
    jupyter.values(0).first.click()
    expect(player.locator(".origin")).to_have_text("0 came from this step, which took 2 2")
    expect(player).to_contain_text("Step 8 of 11")
    expect(player.locator(".origin")).to_be_focused()
    for key in ("Tab", "Tab", "Enter"):
        keys.press(key)
    expect(player.locator(".origin")).to_have_text("2 came from this step, which took 5 3")
    keys.press("ArrowLeft")
    expect(player).to_contain_text("Step 6 of 11")
    expect(player.locator(".origin")).to_have_count(0)
    back = player.get_by_role("button", name="Return")
    back.press("Enter")
    expect(player.locator(".origin")).to_contain_text("which took 2 2")
    back.click()
    expect(player).to_contain_text("Step 11 of 11")
    expect(back).to_be_disabled()


@pytest.mark.slow
def test_the_search_for_a_distant_origin_can_be_stopped(jupyter):
    jupyter.new_notebook("milkyway", "%stack off\n%trace\n7 %{1500000£2Ω=^}")
    player = jupyter.start(0).locator(".eso-player")
    expect(player).to_contain_text("Step 0 of", timeout=120_000)
    go_to(player, 7_500_003)
    jupyter.values(0).last.click()
    expect(player).to_contain_text("back at step")
    player.get_by_role("button", name="■ Stop").click()
    expect(player).to_contain_text("Stopped looking")
    expect(player.get_by_role("button", name="■ Stop")).to_be_hidden()
