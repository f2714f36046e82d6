import pytest

from esokernel.insight.magic_lines import TAKING_ARGUMENTS, TAKING_CODE
from esokernel.workbench.magics import MAGICS
from tests.samples import SAMPLES


def test_the_lexers_know_every_magic():
    assert set(MAGICS) == {*TAKING_ARGUMENTS, *TAKING_CODE}


def test_help_lists_and_searches(kernel, language):
    name, glyph = SAMPLES[language].swap
    everything, found = kernel.run("%help").text, kernel.run(f"%help {name}").text
    assert "%trace" in everything and "multiply" in everything
    assert f"  {glyph}  {name}" in found and "multiply" not in found
    assert "Nothing matches" in kernel.run("%help xyzzy").text


@pytest.mark.parametrize(
    ("cell", "says"),
    [
        ("%hlep", "Did you mean %help?"),
        ("%%trace", "Did you mean %trace?"),
        ("%stack maybe", "Write: %stack [on|off]"),
        ("%dialect modern", "manual|original"),
        ("%load nowhere.txt", "there is no file nowhere.txt"),
        ("%limit stak 5", "Did you mean stack?"),
        ("%limit stack lots", "whole number"),
        ("%trace", "there is no code"),
        ("%trace\n%golf\nx", "cannot share a cell"),
    ],
)
def test_a_wrong_magic_is_explained(kernel, cell, says):
    outcome = kernel.run(cell)
    assert outcome.reply["ename"] == "UsageError"
    assert says in outcome.error


def test_a_magic_below_code_is_explained(kernel, language):
    assert "Magics go at the top" in kernel.run(SAMPLES[language].ten + "\n%undo").error


def test_a_percent_sign_is_otherwise_code(kernel_named):
    kernel = kernel_named("staxromana")
    kernel.run("XV VI")
    assert kernel.run("%dd").values == ["III"] * 3


def test_an_error_counts_the_magics_lines(kernel_named):
    assert "line 3, column 1" in kernel_named("staxromana").run("%reset\n\n+").error


def test_one_undo_takes_back_a_reset_with_its_code(kernel, language):
    before = kernel.run(SAMPLES[language].ten).values
    assert SAMPLES[language].shown[10] not in kernel.run("%reset\n" + SAMPLES[language].five).values
    assert kernel.run("%undo").values == before


def test_the_table_can_be_switched_off(kernel, language):
    assert kernel.run("%stack off\n" + SAMPLES[language].ten).displays == []
    assert kernel.run(SAMPLES[language].five).displays == []
    assert kernel.run("%stack").values[0] == SAMPLES[language].shown[5]


def test_dialect_changes_what_runs(kernel_named):
    assert kernel_named("milkyway").run("%dialect original\n2 10h").values[0] == "1024"


def test_load_runs_a_file_and_puts_it_in_the_cell(kernel, language, tmp_path):
    sample, file = SAMPLES[language], tmp_path / "a program"
    file.write_text(f"{sample.ten}\r\n{sample.five}\r\n", "utf-16", newline="")
    outcome = kernel.run(f"%load {file}\n{sample.add}")
    assert outcome.values[0] == sample.shown[15]
    assert outcome.reply["payload"][0]["text"] == f"{sample.ten}\n{sample.five}\n{sample.add}"


def test_limit_can_be_raised(fresh_kernel):
    kernel = fresh_kernel("milkyway")
    assert "%limit digits 200000" in kernel.run("150000l").error
    assert kernel.run("%limit digits 200000\n150000l").ok
    assert "200,000" in kernel.run("%limit").text


def test_replay_goes_back_before_running_a_cell_again(kernel, language):
    sample, cell = SAMPLES[language], f"replayed-{language}"
    start = kernel.run("").values
    kernel.run(sample.ten, cell_id=cell)
    assert len(kernel.run(sample.ten, cell_id=cell).values) == len(start) + 2
    kernel.run("%replay on")
    again = kernel.run(sample.five, cell_id=cell)
    assert again.values == [sample.shown[5], sample.shown[10], *start]
    assert "Replay: went back" in again.text
    assert not kernel.run(sample.fails, cell_id=cell).ok
    assert kernel.run("").values == again.values
    assert kernel.run(sample.five, cell_id=cell).values == again.values


def test_explain_and_golf_run_nothing(kernel, language):
    before, code = kernel.run("").values, SAMPLES[language].endless
    assert len(kernel.run(f"%explain\n{code}").text.splitlines()) >= 2
    assert f", {len(code.encode())} bytes\n\n```\n{code}\n```" in kernel.run(f"%golf\n{code}").text
    assert kernel.run("").values == before


def test_profile_counts(kernel, language):
    outcome = kernel.run("%profile\n" + SAMPLES[language].loop)
    assert any(
        line.split()[0] == "3" and "line 4, column 1" in line for line in outcome.text.splitlines()
    )
    assert 'title="3 runs"' in outcome.displays[0]["text/html"]
