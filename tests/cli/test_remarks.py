"""What the command line says about dialects, and about text that was meant for a notebook."""

import signal
import subprocess
from subprocess import PIPE

import pytest

from tests.commands import COMMANDS, call

LESS = "push 1\npush 2\n<\ntop"
NOTE = "Line 3, column 1: < (less than) gave 1, and in the original dialect it gives 0."


@pytest.mark.parametrize("command", ["run", "trace", "profile"])
def test_every_command_that_runs_code_says_when_the_dialect_mattered(command):
    status, stdout, stderr = call("esokernel", command, "-l", "cartinatext", "-e", LESS)
    assert (status, stdout[:2]) == (0, "1\n")
    assert stderr.count(NOTE) == 1 and "--dialect original" in stderr


@pytest.mark.parametrize(
    ("comment", "flags", "prints"),
    [
        ("", ["--dialect", "manual"], "1\n"),
        ("", ["--dialect", "original"], "0\n"),
        ("~ dialect: original\n", [], "0\n"),
        ("~ dialect: manual\n", [], "1\n"),
        ("~ dialect: original\n", ["--dialect", "manual"], "1\n"),
    ],
)
def test_a_choice_ends_the_notes_and_a_flag_wins(comment, flags, prints):
    assert call("cartinatext", "-e", comment + LESS, *flags) == (0, prints, "")


def test_where_both_agree_nothing_is_said():
    assert call("staxromana", "-e", "I I&")[2] == ""


def test_an_interrupt_has_the_note_too():
    endless = f"{LESS}\nagain:\nprint on\npush 1\neqJump again"
    command = [COMMANDS / "cartinatext", "-e", endless]
    with subprocess.Popen(command, stdout=PIPE, stderr=PIPE, encoding="utf-8") as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert NOTE in process.communicate()[1] and process.returncode == 130


@pytest.mark.parametrize(("name", "code"), [("gillian", "1$"), ("milkyway", '"a"1-')])
def test_an_error_that_the_other_dialect_would_not_raise_names_it(name, code):
    status, _, stderr = call(name, "-e", code)
    assert status == 1 and "--dialect original" in stderr
    assert "dialect" not in call(name, "-e", code, "--dialect", "manual")[2]


def test_milky_ways_lines():
    assert "--dialect original" in call("milkyway", "-e", "1!\n2!")[2]
    assert call("milkyway", "-e", "` dialect: original\n1!\n!") == (0, "1\n0\n", "")


def test_only_milky_ways_original_reads_an_escaped_newline():
    assert call("milkyway", "--dialect", "original", "-e", "¢¢+!", "-i", r"3\n4")[1] == "7\n"
    assert call("milkyway", "-e", "` dialect: original\n¢¢+!", "-i", r"3\n4")[1] == "7\n"
    assert call("milkyway", "-e", "¢!", "-i", r"3\n4")[1] == "3\\n4\n"
    read = ["-e", "read\ntop", "-i", r"3\n4", "--dialect", "original"]
    assert call("cartinatext", *read)[1] == "3\\n4\n"


@pytest.mark.parametrize(
    ("name", "code", "flags", "is_noted"),
    [
        ("milkyway", "'!", [], True),
        ("milkyway", "¢¢+!", [], True),
        ("milkyway", "1!", [], False),
        ("milkyway", "'!", ["--dialect", "manual"], False),
        ("milkyway", "` dialect: manual\n'!", [], False),
        ("cartinatext", "read\ntop", [], False),
    ],
)
def test_an_escaped_newline_is_noted_where_it_was_read(name, code, flags, is_noted):
    stderr = call(name, "-e", code, "-i", r"a\nb", *flags)[2]
    assert ("two characters" in stderr) == ("--dialect original" in stderr) == is_noted


def test_golf_keeps_the_behaviour_and_names_the_dialect_where_it_matters():
    def post(code, *flags):
        return call("esokernel", "golf", "-l", "gillian", "-e", code, *flags)[1]

    assert "1A$" not in post("1 A $", "--dialect", "original")
    assert "original" in post("3 R", "--dialect", "original").split("```")[0]
    assert "```\n3R\n```" in post("3 R", "--dialect", "original")
    assert "original" in post('1"2R"F', "--dialect", "original")
    assert "original" not in post("3 A", "--dialect", "original")
    assert "dialect" not in call("esokernel", "golf", "-l", "milkyway", "-e", "':*!")[1]
    assert "`manual` dialect" in call("esokernel", "golf", "-l", "milkyway", "-e", "'2h!")[1]


def test_two_dashes_are_code_or_input():
    assert "StackUnderflow" in call("staxromana", "-e", "--")[2]
    assert call("milkyway", "-e", "'!", "-i", "--") == (0, "--\n", "")
    assert call("milkyway", "-e", "'!", "--input=--") == (0, "--\n", "")


@pytest.mark.parametrize(
    ("name", "script", "says"),
    [
        ("milkyway", "1!\n\n%reset\n2!", "Take this line out"),
        ("milkyway", "%input 3\n¢!", "-i TEXT"),
        ("staxromana", "X\n%dialect original", "--dialect"),
        ("cartinatext", "%trace\npush 1", "esokernel trace"),
        ("gillian", "%limit stack 5", "--limit"),
    ],
)
def test_a_script_with_a_magic_is_told_so(name, script, says):
    status, _, stderr = call(name, "-e", script)
    assert status == 1 and "magics are for notebooks" in stderr and says in stderr


def test_the_dialect_flag_has_help():
    assert "author's" in call("gillian", "--help")[1]
