"""A visitor's files: none is lost, and any name will do."""

import json
import re

import nbformat
import pytest
from playwright.sync_api import Error, expect

from tests.browser.driver import PANEL
from tests.browser.site.teacher import AWKWARD_NAMES
from tests.browser.site.visitor import Visitor
from tools.generate import ROOT

pytestmark = pytest.mark.slow


def answer_dialog(visitor, button, text=None):
    dialog = visitor.page.get_by_role("dialog")
    if text:
        dialog.locator("input").fill(text)
    dialog.locator("button", has_text=button).click()


def rename(visitor, name):
    visitor.page.locator("#jp-title").click()
    answer_dialog(visitor, "Rename", name)


def rename_in_list(visitor, old, new):
    visitor.listed(old).click()
    visitor.page.keyboard.press("F2")
    visitor.page.locator(".jp-DirListing-editor").fill(new)
    visitor.page.keyboard.press("Enter")


def upload(visitor, name, content):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    with visitor.page.expect_file_chooser() as chooser:
        visitor.page.get_by_text("Upload", exact=True).click()
    chooser.value.set_files(file)


def names_in(visitor, folder):
    return {entry["name"] for entry in visitor.file(folder)}


def test_rename_and_save_as_replace_nothing_unasked_and_a_reload_comes_back(visitor):
    visitor.new_notebook("staxromana", "I")
    visitor.type_and_save("I")
    rename(visitor, "hw #1 100%.ipynb")
    expect(visitor.page).to_have_url(re.compile(r"index.html\?path=hw"))
    visitor.page.reload()
    expect(visitor.editor(0)).to_have_text("II")
    visitor.new_notebook("staxromana", "V")
    for taken in ("hw #1 100%.ipynb", "0-tour.ipynb", "week 1"):
        rename(visitor, taken)
        expect(visitor.page.get_by_role("dialog")).to_contain_text(f"already exists: {taken}")
        answer_dialog(visitor, "Close")
    for taken in ("./hw #1 100%.ipynb", "0-tour.ipynb"):
        visitor.command("docmanager:save-as")
        answer_dialog(visitor, "Save", taken)
        expect(visitor.page.get_by_role("dialog")).to_contain_text("already exists")
        answer_dialog(visitor, "Cancel")
    assert visitor.file("hw #1 100%.ipynb")["cells"][0]["source"] == "II"
    assert len(visitor.file("0-tour.ipynb")["cells"]) > 9


def test_the_file_list_asks_before_it_replaces(visitor):
    visitor.open_list()
    visitor.write("a.sr", "I")
    upload(visitor, "50%.mwg", "1¢".encode())
    expect(visitor.listed("50%.mwg")).to_be_visible()
    upload(visitor, "50%.mwg", b"2")
    answer_dialog(visitor, "Cancel")
    answer_dialog(visitor, "Close")
    rename_in_list(visitor, "a.sr", "50%.mwg")
    answer_dialog(visitor, "Cancel")
    assert visitor.drive("get", "50%.mwg", {"content": True, "format": "text"})["content"] == "1¢"
    before = names_in(visitor, "")
    rename_in_list(visitor, "a.sr", "sum.sr")
    answer_dialog(visitor, "Overwrite")
    row = visitor.page.locator(".jp-DirListing-item", has=visitor.listed("sum.sr"))
    expect(row).to_have_attribute("title", re.compile("Size: 1 B"))
    expect(visitor.page.locator(".jp-DirListing-itemText", has_text="sum.sr.")).to_have_count(0)
    expect(visitor.listed("a.sr")).to_have_count(0)
    assert (visitor.file("sum.sr"), names_in(visitor, "")) == ("I", before - {"a.sr"})


def test_moving_copying_and_making_files_keep_what_is_there(visitor):
    visitor.open_list()
    mine = {"Untitled.ipynb": "1", "untitled.txt": "2", "a.sr": "3", "week 1/a.sr": "4"}
    mine |= {"a (copy).sr": "5", "a%20b.sr": "6", "a b.sr": "7", "Untitled Folder": "8"}
    for path, text in mine.items():
        visitor.write(path, text)
    refused = [("a.sr", "week 1/a.sr"), ("a.sr", "week 1/lesson.ipynb"), ("week 1", "week 1/in")]
    for old, new in refused:
        with pytest.raises(Error, match=r"already exists|into itself"):
            visitor.drive("rename", old, new)
    with pytest.raises(Error, match="is a folder"):
        visitor.write("week 1", "9")
    kinds = [{"type": "notebook"}, {"type": "file", "ext": "txt"}, {"type": "directory"}]
    made = [visitor.drive("newUntitled", kind)["path"] for kind in kinds]
    assert made == ["Untitled1.ipynb", "untitled1.txt", "Untitled Folder1"]
    assert visitor.file(visitor.drive("copy", "a.sr", "")["path"]) == "3"
    visitor.drive("copy", "week 1", "Untitled Folder1")
    visitor.drive("rename", "Untitled Folder1", "#1? 5%")
    assert names_in(visitor, "#1? 5%/week 1") == names_in(visitor, "week 1")
    assert visitor.file("#1? 5%/week 1/a.sr") == "4"
    assert "Untitled Folder1" not in names_in(visitor, "")
    as_text = {"content": True, "format": "text"}
    assert {path: visitor.drive("get", path, as_text)["content"] for path in mine} == mine


def test_a_change_is_saved_unasked_and_the_visitor_is_told_once_where(visitor):
    page = visitor.page
    page.add_init_script("navigator.storage.persist = async () => (window.wasAsked = true)")
    notice = page.get_by_text("saved in this browser only")
    for name in ("0-tour.ipynb", "corrected.ipynb"):  # reading makes no copy
        visitor.open(name)
        page.wait_for_function(f"!{PANEL}.model.dirty")
        assert visitor.drive("getDownloadUrl", name).startswith(visitor.address)
    visitor.editor(0).click()
    page.keyboard.type(" X")
    expect(notice).to_be_visible()
    assert page.evaluate("wasAsked")
    page.wait_for_function(f"!{PANEL}.model.dirty")
    page.reload()
    expect(visitor.editor(0)).to_have_text("II `as corrected` X")
    visitor.wait_until_idle()
    page.evaluate(  # a key that falls in the middle of a save
        f"""async () => {{
          const {{ context, model }} = {PANEL};
          jupyterapp.serviceManager.contents.fileChanged.connect(() => {{
            const cell = model.cells.get(0).sharedModel;
            if (cell.source !== "late") cell.source = "late";
          }});
          await context.save();
        }}"""
    )
    page.wait_for_function(f"!{PANEL}.model.dirty")
    assert visitor.file("corrected.ipynb")["cells"][0]["source"] == "late"
    expect(notice).to_have_count(0)
    expect(page.get_by_text("newer version")).to_have_count(0)


def overlap_a_save(visitor, script):
    """`script` saves a changed notebook, and returns a promise of what it began meanwhile."""
    visitor.new_notebook("staxromana", "I")
    visitor.page.wait_for_function(f"!{PANEL}.model.dirty")
    visitor.page.evaluate(
        f"""() => {{
          const {{ context, model }} = {PANEL};
          model.cells.get(0).sharedModel.source = "X";
          const done = ({script})(context, jupyterapp.serviceManager.contents);
          done.then(() => (window.isDone = true));
        }}"""
    )
    visitor.page.wait_for_function("window.isDone || document.querySelector('.jp-Dialog')")
    assert visitor.page.get_by_role("dialog").all_inner_texts() == []


def test_a_save_during_another_is_not_taken_for_a_change_from_elsewhere(visitor):
    overlap_a_save(
        visitor,
        """(context, { fileChanged }) => new Promise((resolve) => {
          fileChanged.connect(function onceWritten() {
            fileChanged.disconnect(onceWritten);
            resolve(jupyterapp.commands.execute("docmanager:save"));
          });
          context.save();
        })""",
    )
    path = visitor.page.evaluate(f"{PANEL}.context.path")
    assert visitor.file(path)["cells"][0]["source"] == "X"


@pytest.mark.parametrize("order", [1, -1], ids=["save first", "rename first"])
def test_a_rename_during_a_save_leaves_one_file_with_the_latest_work(visitor, order):
    both = ["context.save()", 'contents.rename(context.path, "renamed.ipynb")'][::order]
    overlap_a_save(visitor, f"(context, contents) => Promise.all([{', '.join(both)}])")
    assert visitor.file("renamed.ipynb")["cells"][0]["source"] == "X"
    assert [name for name in names_in(visitor, "") if name.startswith("staxromana-")] == []
    visitor.editor(0).click()
    visitor.page.keyboard.type("V")
    visitor.page.wait_for_function(f"!{PANEL}.model.dirty")
    assert visitor.file("renamed.ipynb")["cells"][0]["source"] == "XV"


def test_saved_output_is_shown_as_it_was_printed_and_an_upload_downloads_whole(visitor):
    file = ROOT / "notebooks/2-milkyway.ipynb"

    def printed(notebook):
        outputs = [output for cell in notebook["cells"] for output in cell.get("outputs", [])]
        return [output["text"] for output in outputs if "text" in output]

    expected = printed(nbformat.read(file, as_version=4))
    assert any("1\n2\nFizz\n" in text for text in expected)
    visitor.open_list()
    upload(visitor, "mine.ipynb", file.read_bytes())
    visitor.listed("mine.ipynb").click()
    with visitor.page.expect_download() as download:
        visitor.command("filebrowser:download")
    assert printed(json.loads(download.value.path().read_bytes())) == expected
    assert printed(visitor.file(file.name)) == expected
    visitor.open("mine.ipynb")
    assert printed(visitor.notebook()) == expected


def test_a_notebook_of_any_name_opens_runs_and_is_saved(visitor):
    for name in AWKWARD_NAMES:
        visitor.open(name)
        visitor.run(0)
        visitor.expect_stack(0, "XV")
        visitor.command("docmanager:save")
        assert visitor.file(name)["cells"][0]["source"] == "X V +"


def test_a_picture_in_markdown_is_found_by_its_address(visitor):
    visitor.new_notebook("staxromana")
    cell = {"cell_type": "markdown", "source": "![dot](a%20dot.svg)"}
    visitor.page.evaluate(f"(cell) => {{ {PANEL}.model.sharedModel.insertCell(0, cell); }}", cell)
    visitor.command("notebook:render-all-markdown")
    expect(visitor.page.get_by_alt_text("dot")).to_have_js_property("naturalWidth", 7)


def test_two_tabs_take_each_others_changes_and_a_closed_one_loses_none(visitor):
    visitor.open("corrected.ipynb")
    other = Visitor(visitor.page.context.new_page(), visitor.address)
    other.open("corrected.ipynb")
    text = "II `as corrected`"
    for writer, reader, code in [(visitor, other, " X"), (other, visitor, " V")]:
        writer.editor(0).click()
        writer.page.keyboard.insert_text(code)
        text += code
        expect(reader.editor(0)).to_have_text(text)
    assert other.our_errors == []
    other.page.close()
    visitor.run(0)
    visitor.expect_stack(0, "V", "X", "II")
    visitor.page.wait_for_function(f"!{PANEL}.model.dirty")
    assert visitor.file("corrected.ipynb")["cells"][0]["source"] == text


def test_a_change_that_a_tab_has_not_seen_is_not_saved_over_unasked(visitor):
    visitor.open("corrected.ipynb")
    visitor.type_and_save(" X")
    theirs = visitor.file("corrected.ipynb")
    theirs["cells"][0]["source"] = "M"
    visitor.write("corrected.ipynb", json.dumps(theirs))
    visitor.page.keyboard.type("V")
    expect(visitor.page.get_by_role("dialog")).to_contain_text("has changed")
    assert visitor.file("corrected.ipynb")["cells"][0]["source"] == "M"
    answer_dialog(visitor, "Overwrite")
    visitor.page.wait_for_function(f"!{PANEL}.model.dirty")
    visitor.type_and_save("I")
    assert visitor.file("corrected.ipynb")["cells"][0]["source"] == "II `as corrected` XVI"
