import json
import re
import subprocess
import sys
import zlib
from base64 import b32encode

import pytest
from playwright.sync_api import expect

from esokernel.insight.links import MOST_BYTES, MOST_CHARACTERS, fragment_for
from tests.browser.site.teacher import write_notebook
from tests.browser.site.visitor import Visitor
from tests.browser.test_copying import CELLS, assert_both_are_copied

pytestmark = pytest.mark.slow
# Links like these are in posts. Never change them.
VERSION_1 = "#v1-pdniwvwkzxgmtlrmj6wfjusrhk2orubcnvcsbqzye3hqishfc5s2mz7gextcrricaakgedk6"
VERSION_2 = (
    "#v2-pdniwvrkfze2ykgkz5g4ys2u2jiuu4gjf5g4uskvzawncs4izfju3tsi"
    "jxhfn4huksylku7qbsf4sa5kkdjmsk6nzgeqkaa3a4jaw"
)
MARKUP = "<img src=x onerror=window.pwned=1></script>"


# What Chromium does in another site's frame, when third-party cookies are blocked.
DENY_STORAGE_IN_FRAMES = """if (window !== top) Object.defineProperty(window, "sessionStorage", {
  get() { throw new DOMException("Access is denied for this document.", "SecurityError"); },
});"""


def linked_files(visitor):
    return [file["name"] for file in visitor.file("") if re.match(r"[a-z]+-\w{8}\.", file["name"])]


def packed(fields, version=1):
    data = fields if isinstance(fields, bytes) else json.dumps(fields).encode()
    return f"#v{version}-" + b32encode(zlib.compress(data)).decode().rstrip("=").lower()


def test_a_link_of_version_1_still_runs(visitor):
    visitor.page.goto(visitor.address + VERSION_1)
    expect(visitor.output(0).locator(".jp-RenderedText").first).to_have_text("7")
    assert visitor.notebook()["cells"][1]["source"] == "%dialect original\n%input 3\n%input 4\n¢¢+!"


def test_an_exercise_of_version_2_is_solved_marked_and_kept(visitor, tmp_path):
    page = visitor.page
    page.goto(visitor.address + VERSION_2)
    expect(page.locator(".jp-MarkdownOutput")).to_contain_text("An exercise in StaxRomana")
    expect(visitor.output(0)).to_contain_text("IV")
    visitor.editor(0).click()
    page.keyboard.press("Control+End")
    page.keyboard.type("d+")
    page.keyboard.press("Control+Enter")
    expect(visitor.output(0)).to_contain_text("2 bytes")
    visitor.command("docmanager:save")

    page.get_by_role("menuitem", name="File").click()
    with page.expect_download() as download:
        page.get_by_role("menuitem", name="Download").click()
    download.value.save_as(tmp_path / "ada.ipynb")
    write_notebook(tmp_path / "key.ipynb", "%check II => IV\n%check V => X\nII*")
    mark = [sys.executable, "-m", "esokernel", "mark", "key.ipynb", "ada.ipynb", "--csv"]
    assert subprocess.check_output(mark, cwd=tmp_path).splitlines()[1] == b'"ada.ipynb",1,1'

    page.goto(visitor.address + VERSION_2)
    page.get_by_role("button", name="Add the link's own cell").click()
    exercise = "`Double it.`\n%check II => IV\n"
    assert [cell["source"] for cell in visitor.notebook()["cells"][1:]] == [
        f"{exercise}d+",
        f"%reset\n{exercise}",
    ]
    assert len(linked_files(visitor)) == 1


def test_a_checked_answer_is_introduced_and_leaves_one_file(visitor):
    link = visitor.address + fragment_for("milkyway", '%test 3 => 9\n\':*!"é"')
    for _ in range(2):
        visitor.page.goto(link)
        expect(visitor.output(0)).to_contain_text("8 bytes")
    assert len(linked_files(visitor)) == 1
    above = visitor.page.locator(".jp-MarkdownOutput")
    expect(above).to_contain_text(re.compile("Milky Way.* by zachgates.* 8 bytes and 1 case", re.S))
    visitor.page.goto(above.get_by_role("link", name="tutorial").get_attribute("href"))
    expect(visitor.page.locator(".jp-Notebook h1")).to_contain_text("Milky Way")


def test_what_mail_and_chat_add_to_a_link_does_no_harm(visitor):
    good = fragment_for("staxromana", "X V +")
    fragments = [good + end for end in (".", ")", ",", "%3E", "%20", ").%0A", "%E2%80%9D", "%")]
    fragments += [good[:20] + gap + good[20:] for gap in ("%0A", "%20", "%0D%0A%3E%20")]
    visitor.page.goto(visitor.address)
    sources = visitor.page.evaluate(
        """async (fragments) => {
          const { readLink } = await import("./front/link.js");
          const site = JSON.parse(document.getElementById("site").textContent);
          const links = await Promise.all(fragments.map((text) => readLink(text.slice(1), site)));
          return links.map(({ source }) => source);
        }""",
        fragments,
    )
    assert sources == ["X V +"] * len(fragments)


def test_a_frame_that_is_denied_storage_offers_a_tab(visitor):
    link = visitor.address + fragment_for("staxromana", "X V +") + ")."
    visitor.page.add_init_script(DENY_STORAGE_IN_FRAMES)
    visitor.page.goto(visitor.address)
    visitor.page.set_content(f'<iframe src="{link}" width="800" height="600"></iframe>')
    with visitor.page.context.expect_page() as opened:
        visitor.page.frame_locator("iframe").get_by_role("link", name="new tab").click()
    Visitor(opened.value, visitor.address).expect_stack(0, "XV")


def test_awkward_text_arrives_as_text(visitor):
    text = f" {MARKUP} & %20 #? ' 😀 \u2028 $x$ "
    lines = ["%load sum.sr", f"  {MARKUP}"]
    code = f'"{text}\n%limit depth 9"!¢!¢!'
    visitor.follow("milkyway", code, "\r\n".join(lines))
    expect(visitor.values(0)).to_have_count(5)
    _, cell = visitor.notebook()["cells"]
    assert cell["source"].endswith(code)
    assert "".join(cell["outputs"][0]["text"]) == "\n".join([text, "%limit depth 9", *lines, ""])
    expect(visitor.page.locator(".jp-Notebook img[src=x]")).to_have_count(0)
    assert visitor.page.evaluate("window.pwned") is None


def test_each_link_gets_a_notebook_of_its_own_and_no_server_sees_it(visitor):
    asked, paths = [], []
    visitor.page.context.on("request", lambda request: asked.append(request.url))
    for code in ("MMXIV", "MMXV"):
        visitor.follow("staxromana", code)
        visitor.expect_stack(0, code)
        paths.append(visitor.page.url.partition("?path=")[2])
    assert [visitor.file(path)["cells"][1]["source"] for path in paths] == ["MMXIV", "MMXV"]
    assert [url for url in asked if re.search("MMX|v1-", url)] == []


def test_the_site_knows_its_address(visitor):
    visitor.new_notebook("staxromana")
    link = visitor.address + fragment_for("staxromana", "X V+")
    assert link in visitor.execute("%link\nX V+").text
    from_the_bar = visitor.execute(f"%link {visitor.page.url}\nX V+").text
    assert from_the_bar == link.replace("#", "index.html#")
    post = visitor.execute("%golf\nX V+").text
    visitor.page.goto(re.search(r"\[Try it online!?\]\((\S+)\)", post)[1])
    visitor.expect_stack(0, "XV")


def test_a_bad_link_gets_a_clear_message(visitor):
    good = fragment_for("staxromana", "X V +")
    magics = ["%load sum.sr", "\r\n\x1c\x85%limit depth 9\nI", "%trace %save -f sum.sr\nI"]
    magics += ["`a\n` `b`\r%load sum.sr", "%check => I\n`a`\n%save -f sum.sr\nI"]
    bad = {
        "damaged": [
            *(good[:-3], good[:-9] + "a" + good[-8:], good + "%3Cb%3E", "#v1-", "#what"),
            *map(packed, [b"{", b'["gillian","\xff","",null]', {}, ["gillian", 1, "", None]]),
        ],
        "newer esokernel": ["#v3-abc"],
        "more than a link may": [
            "#v1-" + "a" * (MOST_CHARACTERS + 1),
            packed(["gillian", "1" * MOST_BYTES * 100, "", None]),
        ],
        "language": [packed([name, "1", "", None]) for name in (MARKUP, "__proto__")],
        "dialect": [packed(["gillian", "1", "", "manual\n%load sum.sr"])],
        "magic": [
            *(packed(["staxromana", code, "", None], v) for code in magics for v in (1, 2)),
            packed(["cartinatext", "%test => 1\r~ a\r%load sum.sr", "", None], 2),
            packed(["staxromana", "%check => I\nI", "", None]),
        ],
    }
    for message, fragments in bad.items():
        for fragment in fragments:
            visitor.page.goto("about:blank")
            visitor.page.goto(visitor.address + fragment)
            expect(visitor.page.get_by_role("alert"), fragment[:80]).to_contain_text(message)
            expect(visitor.page.get_by_text("Take the tour")).to_be_visible()
            expect(visitor.page.locator("img[src=x]")).to_have_count(0)


def test_the_front_page_leads_to_a_program_and_to_the_tour(visitor):
    visitor.page.goto(visitor.address)
    visitor.page.locator("article", has_text="CartinaText").get_by_text("Run this").click()
    visitor.expect_stack(0, "42.0")
    visitor.page.go_back()
    visitor.page.get_by_text("Take the tour").click()
    expect(visitor.page.locator(".jp-Notebook h1")).to_be_visible()


def test_a_link_and_a_post_are_copied(visitor):
    visitor.new_notebook("gillian", *CELLS)
    assert_both_are_copied(visitor)
