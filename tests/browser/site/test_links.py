import json
import re
import zlib
from base64 import b32encode

import pytest
from playwright.sync_api import expect

from esokernel.insight.links import MOST_BYTES, MOST_CHARACTERS, fragment_for

pytestmark = pytest.mark.slow
# Links like this one are in posts. Never change it.
VERSION_1 = "#v1-pdniwvwkzxgmtlrmj6wfjusrhk2orubcnvcsbqzye3hqishfc5s2mz7gextcrricaakgedk6"
MARKUP = "<img src=x onerror=window.pwned=1></script>"


def packed(fields):
    data = fields if isinstance(fields, bytes) else json.dumps(fields).encode()
    return "#v1-" + b32encode(zlib.compress(data)).decode().rstrip("=").lower()


def test_a_link_of_version_1_still_runs(visitor):
    visitor.page.goto(visitor.address + VERSION_1)
    expect(visitor.output(0).locator(".jp-RenderedText").first).to_have_text("7")
    assert visitor.notebook()["cells"][0]["source"] == "%dialect original\n%input 3\n%input 4\n¢¢+!"


def test_awkward_text_arrives_as_text(visitor):
    text = f" {MARKUP} & %20 #? ' 😀 \u2028 $x$ "
    lines = ["%load sum.sr", f"  {MARKUP}"]
    code = f'"{text}\n%limit depth 9"!¢!¢!'
    visitor.follow("milkyway", code, "\r\n".join(lines))
    expect(visitor.values(0)).to_have_count(5)
    (cell,) = visitor.notebook()["cells"]
    assert cell["source"].endswith(code)
    assert cell["outputs"][0]["text"] == "\n".join([text, "%limit depth 9", *lines, ""])
    expect(visitor.page.locator(".jp-Notebook img[src=x]")).to_have_count(0)
    assert visitor.page.evaluate("window.pwned") is None


def test_each_link_gets_a_notebook_of_its_own_and_no_server_sees_it(visitor):
    asked, paths = [], []
    visitor.page.context.on("request", lambda request: asked.append(request.url))
    for code in ("MMXIV", "MMXV"):
        visitor.follow("staxromana", code)
        visitor.expect_stack(0, code)
        paths.append(visitor.page.url.partition("?path=")[2])
    assert [visitor.file(path)["cells"][0]["source"] for path in paths] == ["MMXIV", "MMXV"]
    assert [url for url in asked if re.search("MMX|v1-", url)] == []


def test_the_site_knows_its_address(visitor):
    visitor.new_notebook("staxromana")
    link = visitor.address + fragment_for("staxromana", "X V+")
    assert link in visitor.execute("%link\nX V+").text
    post = visitor.execute("%golf\nX V+").text
    visitor.page.goto(re.search(r"\[Try it online!?\]\((\S+)\)", post)[1])
    visitor.expect_stack(0, "XV")


def test_a_bad_link_gets_a_clear_message(visitor):
    good = fragment_for("staxromana", "X V +")
    magics = ["%load sum.sr", "\r\n\x1c\x85%limit depth 9\nI", "%trace %save -f sum.sr\nI"]
    bad = {
        "damaged": [
            *(good[:-3], good[:-9] + "a" + good[-8:], good + "%3Cb%3E", "#v1-", "#what"),
            *map(packed, [b"{", b'["gillian","\xff","",null]', {}, ["gillian", 1, "", None]]),
        ],
        "newer esokernel": ["#v2-abc"],
        "more than a link may": [
            "#v1-" + "a" * (MOST_CHARACTERS + 1),
            packed(["gillian", "1" * MOST_BYTES * 100, "", None]),
        ],
        "language": [packed([name, "1", "", None]) for name in (MARKUP, "__proto__")],
        "dialect": [packed(["gillian", "1", "", "manual\n%load sum.sr"])],
        "magic": [packed(["staxromana", code, "", None]) for code in magics],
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
