import nbformat
import pytest
from playwright.sync_api import expect

from esokernel.languages import BUILT_IN, find_language
from esokernel.views.widgets import WIDGET_VIEW
from tests.browser.driver import assert_coloured_apart

# Each text of a program is of another class of token.
PROGRAMS = {
    "staxromana": ("XV `two\nlines` + d", ["XV", "lines`", "+", "d"]),
    "milkyway": ('12 "two\nlines" + ;', ["12", 'lines"', "+", ";"]),
    "cartinatext": ("push 12\npush word\nadd", ["12", "word", "add"]),
    "gillian": ('12 "word" + p', ["12", '"word"', "+", "p"]),
}


@pytest.fixture(params=["notebook", "lab"])
def front_end(request):
    return request.param


@pytest.mark.slow
def test_cells_and_files_have_colours_in_both_themes(jupyter):
    for name, theme in zip(BUILT_IN, ["Dark", "Light"] * 2, strict=True):
        source, texts = PROGRAMS[name]
        jupyter.new_notebook(name, source)
        assert_coloured_apart(jupyter.editor(0), texts)
        jupyter.use_theme(theme)
        assert_coloured_apart(jupyter.editor(0), texts)
        file = jupyter.server.folder / f"program{find_language(name).extension}"
        file.write_text(source)
        jupyter.open(file.name)
        assert_coloured_apart(jupyter.page.locator(".jp-FileEditor .cm-content"), texts)


@pytest.mark.parametrize(
    ("name", "source", "commented"),
    [("staxromana", "X{I-}", "` X{I-} `"), ("milkyway", "&{~1-}", "` &{~1-}")],
)
@pytest.mark.slow
def test_brackets_match_and_the_comment_shortcut_works(jupyter, name, source, commented):
    jupyter.new_notebook(name, source)
    jupyter.editor(0).click()
    jupyter.page.keyboard.press("End")
    expect(jupyter.cell(0).locator(".cm-matchingBracket")).to_have_text(["{", "}"])
    jupyter.page.keyboard.press("Control+/")
    expect(jupyter.editor(0)).to_have_text(commented)


def test_the_keyboard_inserts_at_the_cursor(jupyter):
    jupyter.new_notebook("milkyway", "1 2!")
    page = jupyter.page
    jupyter.editor(0).click()
    page.keyboard.press("ArrowLeft")
    page.get_by_text("Glyphs").click()
    keys = page.locator(".eso-key")
    expect(keys).to_have_count(len(find_language("milkyway").dialects["manual"]))
    page.get_by_placeholder("Search by name").fill("swap")
    assert "Example:" in keys.first.get_attribute("title")
    keys.first.click()
    expect(jupyter.editor(0)).to_have_text("1 2;!")
    page.get_by_placeholder("Search by name").fill("while")
    keys.first.click()
    page.keyboard.type("7")
    expect(jupyter.editor(0)).to_have_text("1 2;&{~7~}!")


def save(jupyter, name):
    jupyter.command("docmanager:save")
    return nbformat.read(jupyter.server.folder / name, as_version=4)


def reopen(jupyter, name):
    jupyter.page.goto("about:blank")
    jupyter.stop_kernels()
    jupyter.open(name)


@pytest.mark.slow
def test_a_saved_notebook_has_static_forms_and_the_page_stays_live(jupyter):
    name = jupyter.new_notebook("staxromana", "X", "%trace\nV +", "II")
    for index in range(3):
        jupyter.run(index)
    undo = jupyter.cell(2).get_by_role("button", name="Undo")
    expect(undo).to_be_visible()
    saved = save(jupyter, name)
    forms = {frozenset(output.data) for cell in saved.cells for output in cell.outputs}
    assert forms == {frozenset(["text/html", "text/plain"])}
    expect(jupyter.cell(1).locator(".eso-player")).to_be_visible()
    undo.click()
    expect(jupyter.values(2)).to_have_text(["XV"])

    # Earlier releases saved the view, and so does a front end without the extension.
    view = {"version_major": 2, "version_minor": 0, "model_id": "gone"}
    saved.cells[2].outputs[-1].data[WIDGET_VIEW] = view
    nbformat.write(saved, jupyter.server.folder / f"old-{name}")
    reopen(jupyter, f"old-{name}")
    expect(jupyter.values(0)).to_have_text(["X"])
    expect(jupyter.cell(1)).to_contain_text("Trace: 2 steps")
    expect(jupyter.values(2)).to_have_text(["II", "XV"])
    expect(jupyter.page.locator(".jp-Notebook")).not_to_contain_text("model not found")
    assert not jupyter.page.evaluate("jupyterapp.shell.currentWidget.context.model.dirty")


@pytest.mark.slow
def test_other_widgets_are_left_alone(jupyter):
    name = jupyter.new_notebook("python3", "import ipywidgets\nipywidgets.IntSlider()")
    expect(jupyter.run(0).locator(".widget-slider")).to_be_visible()
    expect(jupyter.page.get_by_text("Glyphs")).to_have_count(0)
    save(jupyter, name)
    reopen(jupyter, name)
    assert WIDGET_VIEW in save(jupyter, name).cells[0].outputs[0].data
