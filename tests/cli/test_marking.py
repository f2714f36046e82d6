import csv
import shlex

import pytest

from esokernel.cli import main
from tests.commands import call
from tests.notebooks import on_the_teachers_page, write_notebook

KEY = ["%check 2 => 4\n%check 5 => 10\n:+", "%test 3 => 9\n¢:*!"]


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_teachers_page(tmp_path, fresh_kernel):
    key, kernel = on_the_teachers_page("cell"), fresh_kernel("milkyway")
    handout = [cell.partition("\n")[0] + "\n" for cell in key]
    ada = [handout[0] + "2*", handout[1] + '¢ "Hello, " ; + !']
    alan = [handout[0] + "2 +", handout[1]]
    assert all(kernel.run(cell).ok for cell in key + handout + ada + alan)
    for name, cells in {"key": key, "class/ada": ada, "class/alan": alan}.items():
        write_notebook(tmp_path / f"{name}.ipynb", cells)
    (tmp_path / "class/late").mkdir()
    (tmp_path / "class/late/zoë.ipynb").write_text("<!DOCTYPE html>")
    for example in "".join(on_the_teachers_page("marks")).split("$ ")[1:]:
        command, _, shown = example.partition("\n")
        status, output, errors = call(*shlex.split(command.partition(" > ")[0]))
        assert (status, errors) == (0, "")
        assert output == shown or (" > " in command and output.count("\n") == 4)


def test_a_spreadsheet_gets_text_and_accents(tmp_path):
    files = {"=1+1.ipynb": KEY, 'zoë, "Z".ipynb': ["1", ""], "@loop.ipynb": ["&{}", KEY[1]]}
    for name, cells in (files | {"key.ipynb": KEY}).items():
        write_notebook(tmp_path / name, cells)
    write_notebook(tmp_path / "other.ipynb", KEY, "python")
    options = "--csv", "--bytes", "--patience=0.001"
    status, output, errors = call("esokernel", "mark", "key.ipynb", ".", "gone.ipynb", *options)
    assert status == 0 and list(csv.reader(output.splitlines())) == [
        ["\ufefffile", "1", "2", "total", "bytes 1", "bytes 2"],
        ["./=1+1.ipynb", "1", "1", "2", "2", "5"],
        ["./@loop.ipynb", "ran away", "1", "", "", "5"],
        ["other.ipynb", "is in python, not milkyway", "", "", "", ""],
        ['zoë, "Z".ipynb', "0", "not done", "0", "", ""],
        ["gone.ipynb", "does not exist", "", "", "", ""],
    ]
    assert "@loop.ipynb has no total. Exercise 1, ran away" in errors and "give 1." in errors


def test_a_key_whose_answer_fails_is_told_of_and_used(tmp_path, capsys):
    write_notebook(tmp_path / "key.ipynb", ["%check 2 => 4\n3*", "%check 1 => 1"])
    assert main(["mark", "key.ipynb", write_notebook(tmp_path / "a.ipynb", ["2*", "1 0/"])]) == 0
    output, errors = capsys.readouterr()
    assert errors == "The key's own answer to exercise 1 fails: the top value is 6, not 4.\n"
    assert "pass  fail      1" in output and "DivisionByZero: / (divide)" in output


def test_a_failure_has_the_cells_own_lines_and_no_advice_that_marking_ignores(tmp_path, capsys):
    write_notebook(tmp_path / "key.ipynb", ["%limit size 50", *KEY])
    write_notebook(tmp_path / "a.ipynb", ["", "%check 2 => 4\n` mine\n%trace 99K"])
    assert main(["mark", "key.ipynb", "a.ipynb"]) == 0
    output = capsys.readouterr().out
    assert "line 3, column 10" in output and "The limits are the key's" in output


@pytest.mark.parametrize(
    ("cells", "language", "more", "says"),
    [
        (["1"], "milkyway", [], "has no cell that starts with %test or %check"),
        (["1", "%test 3"], "milkyway", [], "slip in cell 2: %test: needs an arrow"),
        (["%check 1 0/ => 1"], "milkyway", [], "slip in cell 1: 1 0/ fails by itself"),
        (["%limit stak 5", *KEY], "milkyway", [], "Did you mean stack?"),
        (KEY, "python", [], "has none of the kernels"),
        (KEY, "milkyway", [], "there is no notebook to mark in ."),
        (KEY, "milkyway", ["--patience=nan"], "takes a number above 0"),
    ],
)
def test_a_wrong_call_names_its_cause(tmp_path, capsys, cells, language, more, says):
    assert main(["mark", write_notebook(tmp_path / "key.ipynb", cells, language), ".", *more]) == 2
    assert says in capsys.readouterr().err
