"""The recipe on the teacher's page, under the real nbgrader."""

import csv
import os
import subprocess
import sys
import venv

import nbformat
import pytest

from tests.notebooks import on_the_teachers_page

pytestmark = [pytest.mark.installs, pytest.mark.timeout(900)]
(ANSWER,), (TESTS,), (CONFIG,) = (
    on_the_teachers_page(f"nbgrader-{part}") for part in ("answer", "tests", "config")
)


@pytest.fixture(scope="module")
def nbgrader(tmp_path_factory):
    """In an environment of its own, since its extensions would join the browser's tests."""
    folder = tmp_path_factory.mktemp("nbgrader")
    venv.create(folder)
    install = [sys.executable, "-m", "pip", "--python", folder / "bin/python", "install", "-q"]
    subprocess.run([*install, "nbgrader"], check=True)
    return folder / "bin/nbgrader"


def graded_cell(name, source, **roles):
    roles = {"grade": False, "solution": False, "locked": False, "task": False} | roles
    metadata = {"nbgrader": {"schema_version": 3, "grade_id": name, **roles}}
    return nbformat.v4.new_code_cell(source.rstrip(), metadata=metadata)


def write(notebook, file):
    file.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, file)


@pytest.mark.parametrize(
    ("language", "right", "hidden_mark"), [("milkyway", ": +", "`"), ("gillian", "@", "%input")]
)
def test_the_recipe(nbgrader, fresh_kernel, tmp_path, monkeypatch, language, right, hidden_mark):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{nbgrader.parent}{os.pathsep}{os.environ['PATH']}")
    (tmp_path / "nbgrader_config.py").write_text(CONFIG.replace("milkyway", language))
    answer, tests = ANSWER.replace(": +", right), TESTS.replace("`", hidden_mark)
    cells = [
        graded_cell("answer", answer, solution=True),
        graded_cell("tests", tests, grade=True, locked=True, points=1),
        graded_cell("lacks-its-load", "%check 2 => 4", grade=True, locked=True, points=10),
    ]
    metadata = {"kernelspec": {"name": language, "language": language, "display_name": language}}
    write(nbformat.v4.new_notebook(cells=cells, metadata=metadata), tmp_path / "source/a/1.ipynb")

    # The teacher tries her notebook, which leaves her answer in a file beside it.
    monkeypatch.chdir(tmp_path / "source/a")
    kernel = fresh_kernel(language)
    assert kernel.run(answer).ok and (tried := kernel.run(tests)).ok and not tried.reply["payload"]
    assert right in (tmp_path / "source/a/code.answer").read_text()
    monkeypatch.chdir(tmp_path)
    subprocess.run([nbgrader, "generate_assignment", "a"], check=True)
    assert [file.name for file in (tmp_path / "release/a").iterdir()] == ["1.ipynb"]

    fits_what_is_shown = "2+"
    for student, code in {"right": right, "fitted": fits_what_is_shown, "blank": ""}.items():
        notebook = nbformat.read(tmp_path / "release/a/1.ipynb", 4)
        stub, shown, _ = notebook.cells
        assert right not in stub.source and "2 => 4" in shown.source and "10" not in shown.source
        stub.source += f"\n{code}"
        shown.source = "%check 1 => 1\n0+"  # an edit that nbgrader takes back
        write(notebook, tmp_path / f"submitted/{student}/a/1.ipynb")
    subprocess.run([nbgrader, "autograde", "a"], check=True)
    subprocess.run([nbgrader, "export"], check=True)
    rows = csv.DictReader((tmp_path / "grades.csv").read_text().splitlines())
    scores = {row["student_id"]: float(row["score"]) for row in rows}
    assert scores == {"right": 1, "fitted": 0, "blank": 0}
    assert "%load FILE" in (tmp_path / "autograded/right/a/1.ipynb").read_text("utf-8")
