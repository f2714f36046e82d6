"""The table of marks, for a terminal or a spreadsheet."""

import csv
from collections.abc import Iterator, Sequence
from typing import TextIO

from esokernel.engine.source import display_width, printable
from esokernel.insight.cases import Verdict
from esokernel.insight.marking.scoring import ExerciseMark, Grade, Sheet
from esokernel.views.cases import fault_in, verdicts_table
from esokernel.views.markup import text_table

_POINTS = {Grade.PASS: 1, Grade.FAIL: 0}


def _name(file: str) -> str:
    """In a plain locale, Python hands us a name's accents as bytes."""
    return printable(file.encode(errors="surrogateescape").decode(errors="replace"))


def _headings(exercises: int, with_bytes: bool) -> list[str]:
    numbers = [str(number) for number in range(1, exercises + 1)]
    return ["file", *numbers, "total", *(f"bytes {number}" for number in numbers if with_bytes)]


def _sums(sheet: Sheet, with_bytes: bool) -> list[int | str]:
    sums = [sheet.total, *(mark.size for mark in sheet.marks if with_bytes)]
    return ["" if number is None else number for number in sums]


def marks_table(sheets: Sequence[Sheet], exercises: int, with_bytes: bool) -> list[str]:
    """A cause takes the place of all of a file's marks."""
    grid = [headings := _headings(exercises, with_bytes)]
    for sheet in sheets:
        fields = [*(mark.grade for mark in sheet.marks), *_sums(sheet, with_bytes)]
        grid.append([_name(sheet.file), *map(str, fields), *[""] * len(headings)][: len(headings)])
    width = max(display_width(row[0]) for row in grid) + 2
    lines = text_table(grid, right=range(exercises + 1, len(headings)))
    for index, sheet in enumerate(sheets, 1):
        if sheet.cause:
            lines[index] += " " * (width - display_width(lines[index])) + printable(sheet.cause)
    return lines


def write_csv(stream: TextIO, sheets: Sequence[Sheet], exercises: int, with_bytes: bool) -> None:
    headings = _headings(exercises, with_bytes)
    stream.write(f"\ufeff{','.join(headings)}\n")  # without the mark, Excel garbles accents
    writer = csv.writer(stream, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    for sheet in sheets:
        name = _name(sheet.file)
        # A spreadsheet would take such a name for a formula. This one leads to the same file.
        name = f"./{name}" if name.lstrip()[:1] in "=+-@＝＋－＠" else name
        marks = [_POINTS.get(mark.grade, str(mark.grade)) for mark in sheet.marks]
        row = [name, *(marks or [printable(sheet.cause)]), *_sums(sheet, with_bytes)]
        writer.writerow(row + [""] * (len(headings) - len(row)))


def why_no_total(sheet: Sheet) -> str:
    """For a file that could be read. It is empty if there is a total."""
    reasons = " ".join(
        f"Exercise {number}, {mark.grade}: {mark.why}."
        for number, mark in enumerate(sheet.marks, 1)
        if mark.grade.is_open
    )
    others = f"The others give {sheet.points}."
    return reasons and f"{_name(sheet.file)} has no total. {reasons} {others}"


def key_faults(marks: Sequence[ExerciseMark]) -> Iterator[str]:
    for number, mark in enumerate(marks, 1):
        if fault := fault_in(mark.failure[0]) if mark.failure else mark.why:
            yield f"The key's own answer to exercise {number} fails: {fault}."


def failure_lines(number: int, verdict: Verdict, origin: str) -> str:
    table = verdicts_table(f"Exercise {number}: the first case that fails", [verdict])
    fault = fault_in(verdict)
    words = verdict.error or f"{fault[0].upper()}{fault[1:]}. {origin}".rstrip()
    return f"\n{table.text}\n{words}"
