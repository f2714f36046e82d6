"""%load, %save and %link."""

import os

import pytest

from esokernel.insight.links import link_to
from esokernel.languages import find_language
from esokernel.session import Console
from esokernel.workbench.bench import Workbench
from tests.commands import call
from tests.samples import SAMPLES
from tests.test_links import fields_of

SITE = "https://example.org/stack/"
DIFFERING = {
    "staxromana": "II I& #",
    "milkyway": "2 3\nh!",
    "cartinatext": "push 1\npush 2\n<\ntop",
}


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    bench = Workbench(find_language("milkyway"))
    return lambda source: bench.run(source, Console(len))


def test_a_saved_file_runs_on_the_command_line(kernel, language, tmp_path):
    sample, file = SAMPLES[language], tmp_path / f"my sum{find_language(language).extension}"
    code = f"{sample.ten}\n{sample.five}\n{sample.add}"
    before = kernel.run("").values
    assert "Saved" in kernel.run(f"%input unused\n%save {file}\n{code}").text
    assert file.read_text() == code + "\n" and kernel.run("").values == before
    assert call("esokernel", "run", file)[0] == 0


@pytest.mark.parametrize("name", DIFFERING)
def test_the_file_states_a_dialect_that_it_needs(kernel_named, name, tmp_path):
    code, file = DIFFERING[name], tmp_path / f"a{find_language(name).extension}"
    kernel = kernel_named(name)
    printed = kernel.run(f"%dialect original\n{code}").stdout
    assert ("on one line" in kernel.run(f"%save {file}\n{code}").text) == (name == "milkyway")
    assert "dialect: original" in file.read_text().splitlines()[0]
    status, stdout, stderr = call("esokernel", "run", file)
    assert (status, stderr) == (0, "") and stdout.startswith(printed)


def test_a_language_without_comments_is_given_the_flag(kernel_named, tmp_path):
    saved = kernel_named("gillian").run(f"%dialect original\n%save {tmp_path}/a.gil\n2R")
    assert "esokernel run --dialect original" in saved.text


def test_only_a_known_and_unchanged_file_is_replaced(run, tmp_path):
    file = tmp_path / "a.mwg"
    file.write_text("1")
    assert "has not loaded or saved it" in run("%save a.mwg\n2").result.error.message
    assert not run("%load a.mwg").result.error and not run("%save ./a.mwg\n3").result.error
    assert not run("%save a.mwg\n4").result.error
    file.write_text("5\n")
    assert "has changed" in run("%save a.mwg\n6").result.error.message and file.read_text() == "5\n"
    assert not run("%save -f a.mwg\n7").result.error and file.read_text() == "7\n"


@pytest.mark.parametrize("cell", ["%save a.mwg\n?{", "%test => 2\n%save a.mwg\n1!", "%save a.mwg"])
def test_a_cell_that_fails_saves_nothing(run, tmp_path, cell):
    assert run(cell).result.error and not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["", "-f", "missing/a.mwg", ".", "a\0b"])
def test_a_bad_name_is_a_usage_error(run, name):
    assert run(f"%save {name}\n1").result.error.name == "UsageError"


def test_a_failed_write_leaves_the_old_file_whole(run, tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    run("%save a.mwg\n1")
    monkeypatch.setattr(os, "fsync", full)
    assert "No space left" in run("%save a.mwg\n2").result.error.message
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"a.mwg": "1\n"}


def test_the_site_is_given_once(fresh_kernel):
    kernel = fresh_kernel("milkyway")
    assert "needs the address" in kernel.run("%link\n1!").error
    assert "Try it online" not in kernel.run("%golf\n1 !").text
    assert kernel.run(f"%link {SITE}").ok
    assert link_to(SITE, "milkyway", "¢!", "hi\n", None) in kernel.run("%input hi\n%link\n¢!").text
    post = kernel.run("%dialect original\n%golf\n1 !").text
    assert f"[Try it online]({link_to(SITE, 'milkyway', '1!', '', 'original')})" in post


def test_the_command_takes_the_site_from_a_flag_or_the_environment(monkeypatch):
    command = "esokernel", "link", "-l", "gillian", "-e", "3R", "-i", "x", "--dialect", "original"
    link = link_to(SITE, "gillian", "3R", "x", "original")
    assert call(*command)[0] == 2
    assert call(*command, "--site", SITE) == (0, f"{link}\n", "")
    monkeypatch.setenv("ESOKERNEL_SITE", SITE)
    assert call(*command) == (0, f"{link}\n", "")


@pytest.mark.parametrize("code", ['"abc\n\n', '"abc\n', '"abc\n \t', '"\n'])
def test_an_open_string_keeps_its_last_lines(kernel_named, tmp_path, code):
    kernel, file = kernel_named("gillian"), tmp_path / "a.gil"
    shown = kernel.run(f"%save {file}\n%link {SITE}\n%golf\n\n{code}").text
    assert "saved closed" in shown and f"# Gillian, {len(code)} bytes" in shown
    assert call("esokernel", "run", file) == call("gillian", "-e", code)
    assert [fields_of(link)[1] for link in shown.split(SITE[:-1])[1:]] == [code, code]


def test_other_last_lines_are_dropped(run, tmp_path):
    assert not run('%save a.mwg\n\n"a"\n\n').result.error
    assert (tmp_path / "a.mwg").read_text() == '"a"\n'


@pytest.mark.parametrize(("character", "name"), [("\0", "U+0000"), ("\udc80", "U+DC80")])
def test_what_no_program_file_can_hold_is_named(run, tmp_path, character, name):
    message = run(f'%save a.mwg\n"a{character}"').result.error.message
    assert f"{name}, which is at line 2, column 3" in message and not list(tmp_path.iterdir())


def test_a_comment_above_the_magics_states_the_dialect(run, tmp_path):
    shown = (
        run(f"` dialect: original\n\n%save a.mwg\n` and\n%link {SITE}\n2 3h!").result.views[0].text
    )
    assert (tmp_path / "a.mwg").read_text() == "` dialect: original\n2 3h!\n"
    assert fields_of(shown) == ["milkyway", "2 3h!", "", "original"]


def test_loading_keeps_the_cells_comments(run, tmp_path):
    (tmp_path / "a.mwg").write_text("'2*!\n")
    cell = run("` one\n%load a.mwg\n` two\n%test 2 => 4")
    assert not cell.result.error and cell.source == "` one\n` two\n%test 2 => 4\n'2*!"


@pytest.mark.parametrize("code", ["", "2*"])
def test_a_link_carries_cases_and_their_comments_but_no_other_magic(run, code):
    cases = "` Double it.\n%check 2 => 4\n%check 3 => 6\n"
    cell = run(f"%link {SITE}\n%limit depth 99\n%stack off\n{cases}{code}")
    assert fields_of(cell.result.views[-1].text, 2) == ["milkyway", cases + code, "", None]


def test_an_answer_that_fails_gets_no_link(run):
    cell = run(f"%link {SITE}\n%check 2 => 4\n3*")
    assert cell.result.error and not [view for view in cell.result.views if SITE in view.text]


def test_an_exercise_is_not_saved_over_a_program(run, tmp_path):
    run("%save a.mwg\n1")
    run("%save -f a.mwg\n%check 2 => 4")
    assert (tmp_path / "a.mwg").read_text() == "1\n"
