import os
from itertools import count

import pytest

from esokernel.engine import limits
from esokernel.insight.cases import as_one_line
from esokernel.insight.marking import notebooks, scoring
from esokernel.insight.marking.key import read_key
from esokernel.insight.marking.scoring import Marker
from esokernel.insight.marking.workers import sheets_of
from tests.notebooks import write_notebook
from tests.samples import SAMPLES

DOUBLE, SQUARE = "%check 2 => 4\n%check 5 => 10\n", "%check 2 => 4\n%check 3 => 9\n"
KEY = [DOUBLE + "%check 7 => 14\n:+", SQUARE + ":*"]


@pytest.fixture
def marks(tmp_path):
    def outcomes(cells, key=KEY, language="milkyway", patience=1):
        marker = Marker(read_key(write_notebook(tmp_path / "key.ipynb", key, language)), patience)
        sheet = marker.sheet(write_notebook(tmp_path / "a.ipynb", cells, language))
        return ", ".join(mark.grade for mark in sheet.marks)

    return outcomes


def test_each_language_is_marked(marks, language):
    sample = SAMPLES[language]
    right = f"{sample.five}\n{sample.add}"
    case = f"%check {as_one_line(sample.ten)} => " + as_one_line(f"{sample.ten}\n{right}")
    cells = [f"{case}\n{code}" for code in (right, sample.five, "")]
    assert marks(cells, [case] * 3, language) == "pass, fail, not done"


@pytest.mark.parametrize(
    ("cells", "outcomes"),
    [
        ([DOUBLE, SQUARE + " \n`to do"], "not done, not done"),
        (["2*", "%check 2 => 2\n:^"], "pass, fail"),  # the cases deleted, and edited
        ([DOUBLE + "?{5b_^10_^4}", SQUARE + "?{"], "fail, fail"),  # fits only the cases handed out
        ([("c1", SQUARE + ":*"), ("c0", DOUBLE + ":+")], "pass, pass"),
        ([("x", SQUARE + "%check 1 => 1\n:*"), ("y", "%check  5 =>  10 \n:+")], "pass, pass"),
        ([(None, DOUBLE + ":+")], "pass, not found"),
        ([DOUBLE, SQUARE, ("copy", DOUBLE + ":+")], "pass, not done"),
        ([DOUBLE + "1", SQUARE, ("copy", DOUBLE + ":+")], "fail, not done"),
        ([("x", DOUBLE + ":+"), ("y", DOUBLE + ":+\n")], "pass, not found"),
        ([("x", DOUBLE + ":+"), ("y", DOUBLE + "1")], "in doubt, not found"),
        ([("c0", DOUBLE + ":+"), ("c0", DOUBLE + "1")], "in doubt, not found"),
        ([("x", "%check 2 => 4\n:+")], "in doubt, in doubt"),
        ([SQUARE.replace("2 => 4", "4 => 16") + ":*"], "in doubt, in doubt"),  # id against cases
        (["%test slip\n%dialect none\n" + DOUBLE + ":+", "`mine\n%trace :*"], "pass, pass"),
    ],
)
def test_which_cell_is_the_answer(marks, cells, outcomes):
    assert marks(cells) == outcomes


def test_blank_is_never_a_pass(marks):
    assert marks(["", "`nothing"], ["%check 1 => 1"] * 2) == "not done, not done"


def test_no_magic_of_a_students_is_obeyed(marks, tmp_path):
    (tmp_path / "answer").write_text("1024")
    key = ["%limit stack 9", *["%check => 1024"] * 5]
    answers = [
        f"%save {tmp_path / 'saved'}\n10 2h",
        f"%load {tmp_path / 'answer'}",
        "%dialect original\n2 10h",
        "` dialect: original\n2 10h",
        "%limit stack 99\n%{20£}%{20£^^}1024",
    ]
    assert marks(["", *answers], key) == "pass, not done, fail, fail, fail"
    assert not (tmp_path / "saved").exists()


def test_the_keys_dialect_holds_from_its_cell_down(marks):
    case = "%test => 1024\n"
    key = [case, case + "` dialect: original", case, "%dialect original\n" + case, case]
    assert marks(["2\n10h!"] * 5, key) == "fail, pass, fail, pass, pass"


@pytest.mark.parametrize("code", ["&{}", "&{!}", "&{99LG^}", "&{1 1O^}"])
def test_an_answer_that_runs_away_is_stopped(marks, code):
    assert marks([code, ":*"], patience=0.001) == "ran away, pass"


def test_the_bound_on_a_case_is_work_and_not_time(marks, monkeypatch):
    monkeypatch.setattr(limits, "perf_counter", count(step=1e9).__next__)
    key = ["%check => 499999500000"] * 2
    assert marks(["0%{1000000£+}", "9999O 499999500000"], key) == "pass, pass"
    assert marks(["0%{1000000£+}"], key[:1], patience=0.005) == "ran away"


def test_steps_on_huge_values_are_stopped_by_processor_time(marks, monkeypatch):
    monkeypatch.setattr(scoring, "PROCESSOR_SECONDS_A_CASE", 0)
    assert marks(["999999L&{:G^}"], ["%test => 1"]) == "ran away"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b'{\n"cells": [', "JSON breaks at line 2"),
        (b"\x89PNG\0\0\1\2", "not text"),
        (b"[" * 100_000, "is not a notebook"),
        (b'{"cells": 3}', "no list of cells"),
        (b'{"cells": [{"cell_type": "code", "source": [1]}]}', "damaged at cell 1"),
        (b'{"worksheets": [{}]}', "format before 4"),
        (b'{"cells": [], "metadata": {"kernelspec": {"name": "gillian"}}}', "is in gillian, not"),
        (b" " * (2**20 + 1), "too large"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_file_that_cannot_be_marked_has_a_cause(tmp_path, monkeypatch, content, cause):
    monkeypatch.setattr(notebooks, "MOST_MEGABYTES", 1)
    marker = Marker(read_key(write_notebook(tmp_path / "key.ipynb", KEY)))
    (tmp_path / "a.ipynb").write_bytes(content)
    sheet = marker.sheet(str(tmp_path / "a.ipynb"))
    assert cause in sheet.cause and sheet.total is None


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_notebook_is_read_however_an_editor_saved_it(tmp_path, encoding):
    file = tmp_path / "a.ipynb"
    write_notebook(file, ["%test 1 => 1\r\n¢!"])
    file.write_text(file.read_text("utf-8"), encoding, newline="\r\n")
    assert notebooks.read_notebook(str(file)).cells[0].source == "%test 1 => 1\n¢!"


def test_folders_are_searched_to_any_depth(tmp_path):
    found = ["a.IPYNB", "b/c/d.ipynb", "e.ipynb.json"]
    for name in [*found, "key.ipynb", "b/.ipynb_checkpoints/d.ipynb", "._a.ipynb", "f.txt"]:
        write_notebook(tmp_path / name, [])
    (tmp_path / "b/circle").symlink_to(tmp_path)
    paths = [str(tmp_path), str(tmp_path / "a.IPYNB")]
    files = notebooks.find_notebooks(paths, str(tmp_path / "key.ipynb"))
    assert files == [str(tmp_path / name) for name in found]


class Fatal:
    """Stands in for a file, and ends the process that it is sent to."""

    def __reduce__(self):
        return os._exit, (1,)


@pytest.mark.slow
def test_a_process_that_dies_costs_only_its_own_file(tmp_path):
    marker = Marker(read_key(write_notebook(tmp_path / "key.ipynb", KEY)))
    files = [write_notebook(tmp_path / f"{n}.ipynb", KEY) for n in range(12)]
    files.insert(2, fatal := Fatal())
    totals = [(sheet.file, sheet.total) for sheet in sheets_of(marker, files)]
    assert len(totals) == 13 and dict(totals) == dict.fromkeys(files, 2) | {fatal: None}
