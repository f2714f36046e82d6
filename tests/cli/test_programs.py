import os
import signal
import subprocess
from subprocess import PIPE

import pytest

from tests.commands import COMMANDS, call

PROGRAMS = {
    ".sr": ("X I¬ +\nd#", "X\n\nFinal Memory: [X]\n"),
    ".mwg": ('%{2£ !}\n[1]§{1+} ! "é"!', "0\n1\n[2]\né\n"),
    ".ct": ("push 1\npush 2\nadd\ntop\nprint né", "3.0\nné\n"),
    ".gil": ('1 2 +\n"é', "3\né\n"),
}
WAYS_TO_SAVE = {
    "UTF-8": str.encode,
    "a byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: f"{text}\n".replace("\n", "\r\n").encode(),
    "blank lines": lambda text: f"\n \n{text}\n\n".encode(),
    "no-break spaces": lambda text: text.replace(" ", "\xa0").encode(),
}


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
@pytest.mark.parametrize("extension", PROGRAMS)
def test_a_file_runs_however_it_was_saved(extension, way, tmp_path):
    source, printed = PROGRAMS[extension]
    file = tmp_path / f"PROGRAM{extension.upper()}"
    file.write_bytes(WAYS_TO_SAVE[way](source))
    assert call("esokernel", "run", file, "--dialect", "manual") == (0, printed, "")


def test_the_short_commands_keep_the_manuals_habits(tmp_path):
    (tmp_path / "test.mwg").write_text("'!")
    (tmp_path / "example.ct").write_text("read\ntop")
    assert call("milkyway", tmp_path / "test.mwg", "-i", "test") == (0, "test\n", "")
    assert call("cartinatext", tmp_path / "example.ct", stdin="é\r\n") == (0, "é\n", "")
    assert call("gillian", stdin="1 2+\n") == (0, "3\n", "")
    assert call("staxromana", "-e", "I¬¬#") == (0, "I\n\n", "")


def test_options_reach_the_program():
    assert call("milkyway", "-e", "'!", "-i", "-5")[1] == "-5\n"
    assert call("gillian", "-e", "2R", "--dialect", "original")[1] == "0 1\n"
    assert call("gillian", "-e", "9R", "--limit", "size=5")[0] == 1


def test_an_error_goes_to_stderr_after_the_output():
    status, stdout, stderr = call("milkyway", "-e", "7!0/")
    assert (status, stdout) == (1, "7\n")
    assert stderr.startswith("DivisionByZero") and "Traceback" not in stderr


@pytest.mark.parametrize(
    ("name", "says"),
    [
        ("missing.sr", "no file"),
        ("folder.sr", "a folder"),
        ("binary.sr", "not a text file"),
        ("notes.txt", "-l"),
    ],
)
def test_a_file_that_cannot_run_gets_one_line(name, says, tmp_path):
    (tmp_path / "folder.sr").mkdir()
    (tmp_path / "binary.sr").write_bytes(bytes(range(256)))
    (tmp_path / "notes.txt").write_text("X")
    status, stdout, stderr = call("esokernel", "run", tmp_path / name)
    assert (status, stdout, stderr.count("\n")) == (2, "", 1) and says in stderr


@pytest.mark.parametrize(
    ("stop", "status"),
    [(lambda p: p.stdout.close(), 0), (lambda p: p.send_signal(signal.SIGINT), 130)],
    ids=["closed pipe", "Ctrl-C"],
)
def test_an_endless_program_stops_quietly(stop, status):
    command = [COMMANDS / "milkyway", "-e", "&{7!^}"]
    # stdin stays open and silent, which must not hold up a program that never reads.
    with subprocess.Popen(command, stdin=PIPE, stdout=PIPE, stderr=PIPE) as process:
        assert process.stdout.readline() == b"7\n"
        stop(process)
        assert process.communicate()[1] == b""
    assert process.returncode == status


def test_the_command_line_prints_all_of_a_flood():
    assert call("milkyway", "-e", "%{200000£!^}")[1].split() == list(map(str, range(200_000)))


@pytest.mark.parametrize(
    ("command", "says"),
    [("trace", "Trace: 3 steps"), ("explain", "push 5"), ("profile", "runs"), ("golf", "5 bytes")],
)
def test_the_reports(command, says):
    status, stdout, _ = call("esokernel", command, "-l", "staxromana", "-e", "X V +")
    assert status == 0 and says in stdout


@pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal")
def test_on_a_terminal_it_says_that_it_is_reading_a_program():
    keyboard, terminal = os.openpty()
    os.write(keyboard, b"6 7*!\n\x04")
    done = subprocess.run([COMMANDS / "milkyway"], stdin=terminal, capture_output=True, text=True)
    os.close(keyboard)
    os.close(terminal)
    assert done.stdout == "42\n" and done.stderr.startswith("Reading a Milky Way program")
    assert "jupyter console --kernel milkyway" in done.stderr
    assert call("milkyway", stdin="6 7*!") == (0, "42\n", "")


def test_a_languages_help_names_the_other_commands():
    status, text, _ = call("milkyway", "--help")
    assert status == 0 and "esokernel help -l milkyway" in text and "jupyter console" in text
    assert all(f"esokernel {name} " in text for name in ("trace", "explain", "find", "mark"))
