"""What a site holds, and how it fares on a host that caches and knows no index.html."""

import re
import shutil

import pytest
from playwright.sync_api import expect

from esokernel.installing.site import pyodide
from esokernel.installing.site.contents import mark_editions
from tests.browser.driver import PANEL
from tests.browser.site.teacher import build, write_notebook
from tests.browser.site.visitor import Visitor
from tests.releases import unpack
from tests.servers import StrictHost
from tools.generate import ROOT

pytestmark = pytest.mark.slow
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


def assert_is_the_new_site(visitor):
    visitor.wait_until_idle()
    assert visitor.execute("%load sum.sr").values == ["XV"]
    assert visitor.file("week 1/lesson.ipynb")["cells"][1]["source"] == ["%load ../sum.sr"]
    expect(visitor.page.get_by_text(OFFER)).to_be_visible()


def test_what_was_stored_with_the_last_release_opens_whole(visitor, host, built, tmp_path):
    write_notebook(tmp_path / "lessons/corrected.ipynb", "I")
    write_notebook(tmp_path / "lessons/withdrawn/old.ipynb", "V")
    write_notebook(tmp_path / "lessons/week 1/lesson.ipynb", "L")
    build(tmp_path / "site", tmp_path / "lessons", unpack("8c16d89", tmp_path / "source"))
    host.folder, page = tmp_path / "site", visitor.page
    visitor.open("2-milkyway.ipynb")
    expect(visitor.run(0).get_by_role("button", name="Undo")).to_be_visible()
    page.evaluate(f"() => {PANEL}.context.save()")
    cells, table = visitor.notebook()["cells"], visitor.values(0).all_inner_texts()
    visitor.open("corrected.ipynb")
    visitor.type_and_save("I")
    assert visitor.execute("%save mine.sr\nX `é`").ok
    visitor.file("week 1/lesson.ipynb")  # which is now in the cache
    visitor.drive("newUntitled", {"type": "directory"})
    files = {
        "withdrawn/old.ipynb": ("notebook", "json", visitor.notebook()),
        "Untitled Folder/größe 1.sr": ("file", "text", "C `é`"),
        "picture.png": ("file", "base64", "iVBORw0KGgr/AA=="),
    }
    for path, fields in files.items():
        visitor.drive("save", path, dict(zip(("type", "format", "content"), fields, strict=True)))

    host.folder = built
    page.reload()
    assert_is_the_new_site(visitor)
    expect(visitor.editor(0)).to_have_text("II")
    assert {"withdrawn", "Untitled Folder"} <= {entry["name"] for entry in visitor.file("")}
    assert [visitor.file(path) for path in files] == [content for *_, content in files.values()]
    assert visitor.execute("%reset\n%load mine.sr").values == ["X"]
    with (newer := visitor.tab_opened_by(page.get_by_text("Open it beside mine").click)).page:
        expect(newer.editor(0)).to_have_text("II `as corrected`")
        expect(newer.page.locator("#jp-title")).to_have_text("corrected (new version)")

    visitor.open("2-milkyway.ipynb")  # a page that is still in the cache
    expect(page.get_by_text(OFFER)).to_be_visible()
    expect(visitor.values(0)).to_have_text(table)
    now = visitor.notebook()["cells"]
    assert [cell["source"] for cell in now] == [cell["source"] for cell in cells]
    assert "1\\n2\\nFizz" in str(now)


def earlier_copy(built, folder):
    """As if built before a lesson and every script were changed."""
    shutil.copytree(built, folder)
    stamp = (folder / "stamp.txt").read_bytes()
    for file in [*folder.rglob("*.html"), folder / "stamp.txt", folder / "jupyter-lite.json"]:
        file.write_bytes(file.read_bytes().replace(stamp, b"earlier"))
    for script in [*folder.glob("extensions/esokernel/**/*.js"), *folder.glob("python/*.js")]:
        script.write_bytes(script.read_bytes() + b"\n;globalThis.isEarlier = true;\n")
    write_notebook(folder / "files/corrected.ipynb", "I")
    write_notebook(folder / "files/week 1/lesson.ipynb", "L")
    mark_editions(folder)
    return folder


def test_one_reload_gives_the_whole_new_site_and_keeps_the_visitors_work(
    visitor, host, built, tmp_path
):
    host.folder, page = earlier_copy(built, tmp_path / "site"), visitor.page

    def ages():
        return [each.evaluate("globalThis.isEarlier") for each in (page, *page.workers)]

    visitor.open("corrected.ipynb")
    visitor.type_and_save("I")
    visitor.file("week 1/lesson.ipynb")  # which is now in the cache
    assert ages() == [True, True]

    host.folder = built
    page.reload()
    assert_is_the_new_site(visitor)
    assert ages() == [None, None]
    page.get_by_role("button", name="Ignore").click()
    visitor.type_and_save("I")
    page.reload()
    visitor.wait_until_idle()
    visitor.run(0)
    visitor.expect_stack(0, "III")
    expect(page.get_by_text(OFFER)).to_have_count(0)
