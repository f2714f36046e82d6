import os
import subprocess
import sys

import pytest

from esokernel.cli import main
from tests.tally import lay_out_tally, search_path_with


def test_examples(capsys):
    assert main(["find", "II => VIII", "-l", "staxromana", "III => XXVII", "V => CXXV"]) == 0
    assert "    4  dd**\n" in capsys.readouterr().out


def test_the_dialect_is_followed(capsys):
    assert main(["find", "-l", "milkyway", "--dialect", "original", "2 5 => 32", "3 2 => 9"]) == 0
    assert "    1  h\n" in capsys.readouterr().out


def test_no_answer_is_status_1(capsys):
    assert main(["find", "-l", "gillian", "--seconds", "0.1", "2 => 1", "7 => 5"]) == 1
    assert "No answer\nStopped after 0.1 seconds." in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["-l", "forth", "a => a"], "no language called"),
        (["-l", "gillian", "a", "=>", "a"], "in quotes"),
        (["-l", "gillian", "a => b"], "cannot tell what b is"),
        (["-l", "gillian", "--seconds", "nan", "a => a"], "above 0"),
    ],
)
def test_a_wrong_call_is_one_line(capsys, arguments, complaint):
    assert main(["find", *arguments]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert complaint in line


@pytest.mark.parametrize(("example", "answer"), [("a => a a a", "dd"), ("99 => 57", "42-")])
def test_a_fifth_language_is_searched_too(tmp_path, example, answer):
    lay_out_tally(tmp_path)
    command = [sys.executable, "-m", "esokernel", "find", "-l", "tally", example]
    environment = os.environ | {"PYTHONPATH": search_path_with(tmp_path)}
    assert answer in subprocess.check_output(command, env=environment, text=True).split()
