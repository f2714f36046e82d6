"""`esokernel mark`."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from itertools import chain
from math import inf

from esokernel.cli.errors import WrongCall
from esokernel.cli.progress import ProgressLine
from esokernel.insight.cases import find_origin
from esokernel.insight.marking.key import read_key
from esokernel.insight.marking.notebooks import UnreadableNotebook, find_notebooks
from esokernel.insight.marking.scoring import Marker, Sheet
from esokernel.insight.marking.workers import sheets_of
from esokernel.views.marks import failure_lines, key_faults, marks_table, why_no_total, write_csv


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("key", metavar="KEY.ipynb", help="each cell with cases is an exercise")
    parser.add_argument("files", nargs="+", metavar="FILE-OR-FOLDER", help="the notebooks to mark")
    parser.add_argument("--csv", action="store_true", help="write the table for a spreadsheet")
    parser.add_argument("--bytes", action="store_true", help="add the size of each right answer")
    parser.add_argument(
        "--patience", type=float, default=1, metavar="FACTOR", help="let a case run so much longer"
    )


def run(options: Namespace) -> int:
    """The status is 0 whatever the marks are."""
    if not 0 < options.patience < inf:
        raise WrongCall(f"--patience takes a number above 0, not {options.patience:g}")
    try:
        marker = Marker(read_key(options.key), options.patience)
        for fault in key_faults(marker.try_key()):
            print(fault, file=sys.stderr)
    except UnreadableNotebook as error:
        raise WrongCall(f"the key {options.key} {error}") from None
    if not (files := find_notebooks(options.files, options.key)):
        raise WrongCall(f"there is no notebook to mark in {', '.join(options.files)}")
    sheets = _many(marker, files) if len(files) > 1 else [marker.sheet(files[0])]
    if options.csv:
        write_csv(sys.stdout, sheets, len(marker.key.exercises), options.bytes)
    else:
        print(*marks_table(sheets, len(marker.key.exercises), options.bytes), sep="\n")
    sys.stdout.flush()
    for remark in filter(None, chain.from_iterable(map(_remarks, sheets))):
        print(remark, file=sys.stderr if options.csv else sys.stdout)
    return 0


def _remarks(sheet: Sheet) -> Iterator[str]:
    yield why_no_total(sheet)
    for number, mark in enumerate(sheet.marks, 1):
        if mark.failure:  # which only a single file's sheet keeps
            yield failure_lines(number, mark.failure[0], find_origin(*mark.failure))


def _many(marker: Marker, files: Sequence[str]) -> list[Sheet]:
    sheets: dict[str, Sheet] = {}
    progress = ProgressLine()
    try:
        progress.show(f"Marked 0 of {len(files):,}")
        for sheet in sheets_of(marker, files):
            sheets[sheet.file] = sheet
            progress.show(f"Marked {len(sheets):,} of {len(files):,}")
    finally:
        progress.erase()
    return [sheets[file] for file in files]
