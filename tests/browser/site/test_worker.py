"""The Python behind a page: its prompts, files and limits, and how it starts and ends."""

import re
from zipfile import ZipFile

import pytest
from playwright.sync_api import expect

from esokernel.browser.limits import CEILINGS
from tests.browser.driver import PANEL, assert_coloured_apart

pytestmark = pytest.mark.slow
in_any_browser = pytest.mark.parametrize("can_suspend", [True, False])


@in_any_browser
def test_prompts_take_lines_and_print_nothing_twice(visitor):
    visitor.new_notebook("milkyway", '"one"!^¢!^"two"!^¢!', "7¢")
    visitor.start(0)
    visitor.answer(0, "<é>")
    expect(visitor.output(0)).to_contain_text("two")
    visitor.answer(0, "42")
    visitor.expect_stack(0, '"42"', "0", '""')
    printed = "".join(
        output.get("text", "") for output in visitor.notebook()["cells"][0]["outputs"]
    )
    assert re.sub("Enter a line: .*\n", "", printed) == "one\n<é>\ntwo\n42\n"
    expect(visitor.start(1).locator(".jp-Stdin-input")).to_be_visible()
    visitor.interrupt()
    expect(visitor.output(1)).to_contain_text("KeyboardInterrupt")
    assert visitor.execute("").values == ['"42"', "0", '""']


def test_limits_go_no_further_than_a_browser_can(visitor):
    visitor.new_notebook("milkyway")
    for name, ceiling in CEILINGS.items():
        assert f"goes up to {ceiling:,}" in visitor.execute(f"%limit {name} {ceiling + 1}").error
        assert visitor.execute(f"%limit {name} {ceiling}").ok
    deep = f"1 %{{{CEILINGS['depth']}£^1Ω}}"
    assert visitor.execute(f"{deep} {deep} b").values[0] == "1"
    assert visitor.execute("?{" * CEILINGS["nesting"] + "__}" * CEILINGS["nesting"]).ok
    assert "MB of memory" in visitor.execute("&{6lKH}").error


@in_any_browser
def test_load_and_save_use_the_sites_files(visitor):
    visitor.open("week 1/lesson.ipynb")
    visitor.run_all()
    visitor.expect_stack(1, "XV", "C")
    expect(visitor.editor(0)).to_have_text("C `é`")
    assert "there is no file nothing.sr" in visitor.execute("%load nothing.sr").error
    assert visitor.execute("%save mine.sr\nII `é`").ok
    assert visitor.file("week 1/mine.sr") == "II `é`\n"
    assert visitor.execute("%save mine.sr\nIII").ok
    assert "cannot write" in visitor.execute("%save /tmp/lost.sr\nI").error
    assert "cannot write" in visitor.execute("%save no/folder.sr\nI").error
    visitor.page.evaluate(f"() => {PANEL}.sessionContext.restartKernel()")
    assert "is there already" in visitor.execute("%save mine.sr\nI").error
    assert visitor.execute("%load mine.sr").values == ["III"]


def test_a_cell_tells_of_a_dead_worker_and_the_next_runs_those_above(visitor):
    visitor.new_notebook("staxromana", "X", "V")
    visitor.page.workers[0].evaluate("() => { setTimeout(close); }")
    expect(visitor.start(0)).to_contain_text("Python stopped")
    visitor.page.get_by_role("dialog").get_by_role("button").click()
    visitor.run(1)
    visitor.expect_stack(1, "V", "X")


def test_a_restart_ends_an_endless_loop(visitor):
    visitor.new_notebook("staxromana", "X# I{}", "V")
    expect(visitor.start(0).locator(".jp-OutputArea")).to_have_text("X")
    visitor.page.evaluate(f"() => {PANEL}.sessionContext.restartKernel()")
    visitor.editor(0).fill("X")
    visitor.run(1)
    visitor.expect_stack(1, "V", "X")


@pytest.mark.parametrize("file", ["pyodide.asm.wasm", "python_stdlib.zip", "packages.zip"])
def test_loading_is_announced_and_a_failed_download_is_tried_again(visitor, file):
    held, context = [], visitor.page.context
    context.route(f"**/{file}", lambda route: held.append(route))
    visitor.follow("staxromana", "X")
    expect(visitor.page.locator(".eso-notice")).to_contain_text("Loading Python")
    expect(visitor.editor(0)).to_have_text("X")
    context.route(f"**/{file}", lambda route: route.fulfill(status=404))
    held[0].fulfill(status=404)
    expect(visitor.output(0)).to_contain_text(f"not be loaded ({file}: the host gave status 404)")
    context.unroute_all()
    visitor.start(0)
    visitor.expect_stack(0, "X")
    expect(visitor.page.locator(".eso-notice")).to_have_count(0)
    visitor.errors.clear()


def test_a_fifth_language_is_complete(visitor):
    visitor.page.goto(visitor.address)
    visitor.page.locator("article", has_text="Tally").get_by_text("Run this").click()
    expect(visitor.output(0)).to_contain_text("Stack")
    visitor.replace_cells("12 3 [ d p 1- ]")
    assert_coloured_apart(visitor.editor(0), ["12", "d", "]"])
    visitor.run(0)
    visitor.expect_stack(0, "0", "12")
    visitor.page.get_by_text("Glyphs").click()
    expect(visitor.page.locator(".eso-key")).to_have_count(4)


@pytest.mark.parametrize(
    ("left_out", "cause"), [("json/", "No module named 'json'"), ("encodings/", "'encodings'")]
)
def test_the_cause_is_shown_when_python_does_not_start(visitor, built, tmp_path, left_out, cause):
    library = tmp_path / "library.zip"
    with ZipFile(built / "python/python_stdlib.zip") as whole, ZipFile(library, "w") as part:
        for name in whole.namelist():
            if not name.startswith(left_out):
                part.writestr(name, whole.read(name))
    visitor.page.context.route("**/python_stdlib.zip", lambda route: route.fulfill(path=library))
    visitor.follow("staxromana", "X")
    expect(visitor.output(0)).to_contain_text(cause)
    visitor.errors.clear()
