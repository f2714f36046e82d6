"""`esokernel mark` on a class: its time against the 30 seconds allowed, and its memory."""

import csv
import subprocess
import sys
import time
from contextlib import suppress
from math import factorial
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import nbformat
import psutil
from measuring import show

ALLOWED = 30
CLASS, SMALL_CLASS = 300, 30
# An answer in Milky Way, what it should give, and the numbers that it is tried on.
EXERCISES = [
    (":+", lambda n: 2 * n, range(5)),
    ("::**", lambda n: n**3, range(5)),
    ("2n", lambda n: n % 2, range(5)),
    ("LG", lambda n: sum(range(n + 1)), (1, 10, 100, 1000)),
    ("L§{:*}G;^", lambda n: sum(i * i for i in range(n + 1)), (1, 10, 100, 1000)),
    ("1;&{~:3≤*;1-}^", factorial, (1, 5, 20, 100)),
    ("0;&{~:3≤+;1-}^", lambda n: n * (n + 1) // 2, (1, 100, 100_000)),
    ("0;&{~;1+;1-}^", lambda n: n, (3, 1000, 10_000)),
    ("K§{2n}G;^", lambda n: n // 2, (4, 40, 400)),
    ("?{3n_^0_^1}", lambda n: int(n % 3 == 0), range(6)),
]


def _write(file: Path, answers: list[str]) -> None:
    cells = []
    for index, (answer, (_, wanted, numbers)) in enumerate(zip(answers, EXERCISES, strict=True)):
        cases = "".join(f"%check {n} => {wanted(n)}\n" for n in numbers)
        table = nbformat.v4.new_output("display_data", {"text/html": "<td></td>" * 500})
        cells.append(nbformat.v4.new_code_cell(cases + answer, id=f"c{index}", outputs=[table]))
    spec = {"name": "milkyway", "display_name": "Milky Way"}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": spec}), file)


def _mark(folder: Path, students: int) -> tuple[float, int]:
    """The seconds, and the most memory that all of the processes held at once."""
    random, totals = Random(1), {}
    _write(folder / "key.ipynb", [code for code, _, _ in EXERCISES])
    (work := folder / str(students)).mkdir()
    for student in range(students):
        slips = [random.random() < 0.2 for _ in EXERCISES]
        answers = (
            f"{e[0]} {student}" + "^" * (not s) for e, s in zip(EXERCISES, slips, strict=True)
        )
        _write(work / f"{student}.ipynb", list(answers))
        totals[str(work / f"{student}.ipynb")] = str(slips.count(False))
    command = [sys.executable, "-m", "esokernel", "mark", "--csv", folder / "key.ipynb", work]
    start, most = time.perf_counter(), 0
    with (folder / "marks.csv").open("w") as table, subprocess.Popen(command, stdout=table) as run:
        while run.poll() is None:
            with suppress(psutil.Error):
                family = [parent := psutil.Process(run.pid), *parent.children()]
                most = max(most, sum(process.memory_info().rss for process in family))
            time.sleep(0.05)
    taken = time.perf_counter() - start
    rows = csv.DictReader((folder / "marks.csv").read_text("utf-8-sig").splitlines())
    if {row["file"]: row["total"] for row in rows} != totals:
        sys.exit("the marks are wrong")
    return taken, most


def marking() -> None:
    with TemporaryDirectory() as folder:
        (taken, memory), (_, least) = (_mark(Path(folder), n) for n in (CLASS, SMALL_CLASS))
    show(f"marking {CLASS} notebooks", taken, ALLOWED, unit="s", scale=1)
    show(f"its memory, over that for {SMALL_CLASS}", memory, least, unit="MB", scale=2**-20)
