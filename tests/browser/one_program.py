"""The rule that a cell starts from the one above it, as any front end must show it."""

from playwright.sync_api import expect

from tests.browser.driver import PANEL


def marks(tab):
    return tab.page.get_by_role("button", name="out of date")


def line_under(tab, index):
    tab.editor(index).click()
    tab.page.keyboard.press("Control+End")
    return tab.cell(index).locator(".eso-cursor")


def expect_marked(tab, *indexes):
    for index in indexes:
        expect(tab.cell(index).get_by_role("button", name="out of date")).to_be_visible()
    expect(marks(tab)).to_have_count(len(indexes))


def save_and_reload(tab):
    tab.page.evaluate(f"() => {PANEL}.context.save()")
    tab.page.reload()
    tab.wait_until_idle()


def change_a_number(tab):
    keyboard = tab.page.keyboard
    tab.new_notebook("gillian", "6 7", "*", "1+")
    for _ in range(2):
        tab.run(0)
        expect(tab.values(0)).to_have_text(["7", "6"])
    expect(line_under(tab, 0)).to_have_text("[6, 7]")
    tab.run(1)
    expect(tab.values(1)).to_have_text(["42"])
    expect(line_under(tab, 1)).to_have_text("[42]")

    line_under(tab, 0)
    below = tab.cell(2).bounding_box()["y"] - tab.cell(0).bounding_box()["y"]
    keyboard.type("0")
    expect_marked(tab, 0, 1)
    assert tab.cell(2).bounding_box()["y"] - tab.cell(0).bounding_box()["y"] == below
    keyboard.press("Control+z")
    expect_marked(tab)
    keyboard.press("Control+End")
    keyboard.press("Backspace")
    keyboard.type("8")
    keyboard.press("Control+Enter")
    expect(tab.values(1)).to_have_text(["48"])
    expect(tab.values(0)).to_have_text(["8", "6"])
    expect(tab.cell(0).get_by_role("button", name="Undo")).to_be_visible()
    expect(line_under(tab, 1)).to_have_text("[48]")
    expect_marked(tab)

    save_and_reload(tab)
    expect(line_under(tab, 2)).to_have_text("[49]")
    tab.run(2)
    expect(tab.values(2)).to_have_text(["49"])
    expect_marked(tab)


def catch_up_with_a_prompt(tab):
    tab.new_notebook("milkyway", 'I"hi"!^', "¢", "1+")
    tab.start(2)
    box = tab.cell(1).locator(".jp-Stdin-input")
    box.fill("41")
    box.press("Enter")
    expect(tab.values(2)).to_have_text(["42"])
    expect(tab.values(1)).to_have_text(["41"])
    expect(tab.cell(0).locator(".jp-OutputArea-output").first).to_have_text("hi")
    for index in range(3):
        expect(tab.cell(index).locator(".jp-InputPrompt")).to_have_text(f"[{index + 1}]:")
    expect_marked(tab)

    line_under(tab, 0)
    tab.page.keyboard.type("5")
    tab.run(0)
    expect_marked(tab, 1, 2)
    marks(tab).last.click()
    expect(box).to_be_visible()
    tab.command("notebook:interrupt-kernel")
    expect(tab.cell(2)).to_contain_text("this cell did not run")
    expect(box).to_have_count(0)
    marks(tab).click()
    expect(tab.values(2)).to_have_text(["6"])


def give_way_to_the_user(tab):
    """The second cell now never ends, so only a request that breaks in can be answered."""
    tab.new_notebook("gillian", "0", "MMMMM{}", "%reset\n7")
    tab.run(1)
    tab.page.evaluate(
        f"""() => {{
          const {{ kernel }} = {PANEL}.sessionContext.session;
          window.replies = [];
          kernel.anyMessage.connect((_, {{ msg: {{ header, content }} }}) => {{
            if (header.msg_type === "page_reply") replies.push(content);
            if (content.follow && !window.hasAsked) {{
              window.hasAsked = true;
              setTimeout(() => kernel.requestExecute({{ code: "1" }}));
            }}
          }});
        }}"""
    )
    line_under(tab, 0)
    tab.page.keyboard.press("Backspace")
    tab.page.keyboard.type("1")
    tab.page.evaluate("() => { window.hasAsked = false; replies.length = 0; }")
    tab.page.keyboard.press("Control+Enter")
    tab.page.wait_for_function("replies.some((reply) => reply.wasStopped)")
    tab.run(2)
    expect(tab.values(2)).to_have_text(["7"])
    expect_marked(tab, 1)
