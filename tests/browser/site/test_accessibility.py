"""axe-core finds nothing serious in our own parts. Jupyter's own are left to Jupyter."""

import os
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tools.generate import ROOT

pytestmark = pytest.mark.slow
THEMES = ["Light", "Dark"]
AXE = ROOT / "frontend/node_modules/axe-core/axe.min.js"
OUR_PARTS = ".jp-OutputArea-output, .cm-content > .cm-line, .eso-toggle, .eso-cursor, .eso-keyboard"
FAULTS = Path(__file__).with_name("accessibility.js")
# Between them, these show every kind of view and every colour of code.
CELLS = [
    '%stack on\n12 "text" [1,2]:; 3 4+ ?{1_2_3} L ! ` a comment',
    "%trace\nI 2%{£1+}",
    "1 0/",
    "1 é",
    "%test 2 => 4\n%test 3 => 7\n'2*!",
    "%check 1 2 => 2 1\n%check 1 => 3",
    "%find 1 2 => 2 1",
    "%explain\n1 2+",
    "%profile\n0 9%{£+} 0?{_1_2}",
    "%golf\n1 2+!",
    "%link\n1 2+!",
    "%help",
    "%help loop",
    "I 2 10h",
    "%trace\n1 2+ 0/",
    "I 30L=",
]


@pytest.fixture
def page(visitor):
    if not AXE.exists():
        excuse = pytest.fail if os.environ.get("ESOKERNEL_NEEDS_BROWSER") else pytest.skip
        excuse("axe-core is missing: run npm install in frontend/")
    return visitor.page


def faults_in(page, parts):
    page.evaluate(AXE.read_text("utf-8"))
    return page.evaluate(FAULTS.read_text("utf-8"), parts)


@pytest.mark.parametrize("path", ["index.html#v1-damaged", "reference/gillian.html"])
def test_a_page(page, site, path):
    page.goto(site + path)
    expect(page.get_by_role("heading", level=1)).to_be_visible()
    for theme in THEMES:
        page.emulate_media(color_scheme=theme.lower())
        assert faults_in(page, "html") == [], theme


def test_a_notebook(page, visitor):
    page.set_viewport_size({"width": 1300, "height": 9000})  # Jupyter draws only what is in sight
    visitor.new_notebook("milkyway", *CELLS)
    for index in range(len(CELLS)):
        visitor.run(index)
    expect(page.locator(".eso-player")).to_be_visible()
    page.get_by_role("button", name="Glyphs").click()
    expect(page.locator(".eso-key").first).to_be_visible()
    faults = []
    for theme in THEMES:
        page.emulate_media(color_scheme=theme.lower())
        expect(page.locator("body")).to_have_attribute("data-jp-theme-name", f"JupyterLab {theme}")
        expect(page.locator("#jupyterlab-splash")).to_have_count(0)
        for index, kind, parts in [(0, "fine", OUR_PARTS), (2, "error", ".eso-cursor")]:
            visitor.editor(index).click()
            expect(page.locator(".eso-cursor")).to_have_attribute("data-kind", kind)
            faults += [f"{theme}: {fault}" for fault in faults_in(page, parts)]
    page.get_by_role("button", name="Glyphs").click()
    page.set_viewport_size({"width": 390, "height": 20_000})
    page.get_by_role("button", name="Glyphs").click()
    expect(page.locator(".eso-keys-below .eso-key").first).to_be_visible()
    faults += [f"Phone: {fault}" for fault in faults_in(page, OUR_PARTS)]
    assert not faults, "\n".join(faults)
