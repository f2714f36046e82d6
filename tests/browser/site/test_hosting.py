"""What a site holds, and how it fares on a host that caches and knows no index.html."""

import re
import shutil
import subprocess

import pytest
from playwright.sync_api import expect

from esokernel.installing.site import pyodide
from tests.browser.site.teacher import build, write_notebook
from tests.browser.site.visitor import PANEL, Visitor
from tests.servers import StrictHost
from tools.generate import ROOT

pytestmark = pytest.mark.slow
RELEASE_WITHOUT_STAMPS = "8c16d89"
OFFER = "The site has a newer version"


@pytest.fixture
def host(built):
    with StrictHost(built) as server:
        yield server


@pytest.fixture
def visitor(browser, host):
    """With no routes, which would turn the browser's cache off."""
    with browser.new_context(viewport={"width": 1300, "height": 1000}) as context:
        yield Visitor(context.new_page(), host.address)


def test_a_site_has_its_licences_and_no_leftovers(built):
    text = (built / "licences.txt").read_text("utf-8")
    assert (ROOT / "LICENSE").read_text().strip() in text
    assert f"github.com/pyodide/pyodide/tree/{pyodide.VERSION}" in text
    for title in ("Mozilla Public License Version 2.0", "PYTHON SOFTWARE FOUNDATION", "traitlets"):
        assert title in text
    for listing in re.findall(r"\S+third-party-licenses.json", text):
        assert (built / listing).is_file()
    strays = ("rspack*", "package.json*", "service-worker*", "bootstrap.js")
    assert [file for pattern in strays for file in built.rglob(pattern)] == []


def test_every_page_is_reached_with_index_html_spelled_out(visitor):
    visitor.open_list()
    visitor.listed("why? #2 50%").dblclick()
    expect(visitor.page).to_have_url(re.compile("folder=why"))
    visitor.page.reload()
    notebook = visitor.tab_opened_by(visitor.listed("in it.ipynb").dblclick)
    expect(notebook.editor(0)).to_have_text("%load ../sum.sr")
    notebook.wait_until_idle()
    link = re.search(r"http\S+", notebook.execute("%link\nX").text)[0]
    assert link.startswith(f"{visitor.address}index.html#")
    ways = {
        notebook.page.locator("#jp-NotebookLogo").click: ".jp-DirListing",
        lambda: notebook.command("notebook:open-tree-tab"): ".jp-DirListing",
        lambda: notebook.command("application:open-lab"): ".jp-Launcher",
        lambda: visitor.command("docmanager:open", {"path": "sum.sr"}): ".jp-FileEditor",
    }
    for action, part in ways.items():
        with visitor.tab_opened_by(action).page as page:
            expect(page.locator(part)).to_be_visible()


def earlier_site(tmp_path):
    """Builds with the esokernel in `tmp_path`/source."""
    write_notebook(tmp_path / "lessons/corrected.ipynb", "I")
    write_notebook(tmp_path / "lessons/withdrawn/old.ipynb", "V")
    write_notebook(tmp_path / "lessons/week 1/lesson.ipynb", "L")
    build(tmp_path / "site", tmp_path / "lessons", tmp_path / "source")
    return tmp_path / "site"


def unpack_release(source):
    archive = subprocess.run(["git", "archive", RELEASE_WITHOUT_STAMPS], cwd=ROOT, stdout=-1)
    if archive.returncode:
        pytest.skip("this copy of the repository lacks its history")
    source.mkdir()
    subprocess.run(["tar", "x"], cwd=source, input=archive.stdout, check=True)


def copy_with_other_scripts(source):
    for folder in ("esokernel", "frontend", "kernelspecs", "notebooks"):
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns("node_*"))
    for script in (source / "frontend").glob("*/*/*.js"):
        script.write_text(f"{script.read_text()}\nglobalThis.isEarlier = true;\n")


@pytest.mark.parametrize("lay_out", [unpack_release, copy_with_other_scripts])
def test_one_reload_gives_the_whole_new_site_and_keeps_the_visitors_work(
    visitor, host, built, tmp_path, lay_out
):
    lay_out(tmp_path / "source")
    host.folder, page = earlier_site(tmp_path), visitor.page
    page.goto(f"{visitor.address}index.html")
    for name in ("withdrawn/old.ipynb", "2-milkyway.ipynb", "corrected.ipynb"):
        visitor.open(name)
        if name == "2-milkyway.ipynb":
            page.evaluate(f"() => {PANEL}.context.save()")
        else:
            visitor.type_and_save("I")
    visitor.open("week 1/lesson.ipynb")
    expect(visitor.editor(0)).to_have_text("L")

    host.folder = built
    page.reload()
    expect(visitor.editor(0)).to_have_text("%load größe 100%.sr")
    visitor.wait_until_idle()
    assert visitor.execute("%load ../sum.sr").values == ["XV"]
    assert [each.evaluate("globalThis.isEarlier") for each in (page, *page.workers)] == [None] * 2
    assert "withdrawn" in [entry["name"] for entry in visitor.file("")]
    assert visitor.file("withdrawn/old.ipynb")["cells"][0]["source"] == "VI"
    assert "1\\n2\\nFizz" in str(visitor.file("2-milkyway.ipynb"))

    visitor.open("corrected.ipynb")  # a page that is still in the cache
    expect(page.get_by_text(OFFER)).to_be_visible()
    newer = visitor.tab_opened_by(page.get_by_text("Open it beside mine").click)
    expect(newer.editor(0)).to_have_text("II `as corrected`")
    expect(newer.page.locator("#jp-title")).to_have_text("corrected (new version)")
    newer.page.close()
    page.reload()
    visitor.wait_until_idle()
    visitor.run(0)
    visitor.expect_stack(0, "II")
    expect(page.get_by_text(OFFER)).to_have_count(0)


def test_a_copy_of_the_present_version_gets_no_offer(visitor):
    visitor.open("corrected.ipynb")
    visitor.type_and_save(" X")
    visitor.page.reload()
    visitor.wait_until_idle()
    expect(visitor.editor(0)).to_have_text("II `as corrected` X")
    expect(visitor.page.get_by_text(OFFER)).to_have_count(0)
