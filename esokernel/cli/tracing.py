"""`esokernel trace`."""

import sys
from argparse import ArgumentParser, Namespace
from time import monotonic

from esokernel.cli.errors import WrongCall
from esokernel.insight.job import Job
from esokernel.insight.trace import Trace, record
from esokernel.views.origins import tree_rows, tree_text
from esokernel.views.trace import ends_text, range_text

SECONDS_BETWEEN_REPORTS = 0.5


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("--from", dest="first", metavar="N", help="list the steps from this one")
    parser.add_argument("--to", dest="last", metavar="M", help="list the steps up to this one")
    parser.add_argument(
        "--why",
        metavar="STEP",
        help="instead, say where the top value after this step came from: a number, or last",
    )


def trace(job: Job, options: Namespace) -> None:
    """A program that fails or is interrupted is traced as far as it got."""
    first, last = _step_number("--from", options.first), _step_number("--to", options.last)
    if first is not None and last is not None and first > last:
        raise WrongCall(f"--from {first:,} comes after --to {last:,}")
    if options.why is not None and (first, last) != (None, None):
        raise WrongCall("--why takes the place of the list of steps, so leave out --from and --to")
    if options.why != "last" and options.why is not None:
        first = _step_number("--why", options.why, ", or last")
    recorded = record(job)
    if options.why is not None:
        _why(recorded, recorded.steps if first is None else first)
    elif first is None and last is None:
        print(f"\n{ends_text(recorded)}")
    else:
        print()
        for text in range_text(recorded, first or 0, recorded.steps if last is None else last):
            print(text)
    recorded.raise_if_stopped()
    if first is not None and first > recorded.steps:
        raise WrongCall(f"there is no step {first:,}: the last is {recorded.steps:,}")


def _why(recorded: Trace, number: int) -> None:
    """An interrupt ends the search, and the tree is printed as far as it has got."""
    if number > recorded.steps:
        if recorded.error or recorded.was_interrupted:  # which is reported in its place
            print(f"\nThere is no step {number:,}: the last is {recorded.steps:,}.")
        return
    if not recorded.moment(number).state.depth:
        print(f"\nThe stack is empty after step {number:,}.")
        return
    rows, due, is_terminal = [], monotonic() + SECONDS_BETWEEN_REPORTS, sys.stderr.isatty()

    def show_progress(text: str) -> None:
        nonlocal due
        if monotonic() > due:
            due = monotonic() + SECONDS_BETWEEN_REPORTS * (1 if is_terminal else 10)
            end = "\x1b[K\r" if is_terminal else "\n"
            print(f"{text} Ctrl-C stops.", end=end, file=sys.stderr, flush=True)

    try:
        for row in tree_rows(recorded, number, show_progress):
            rows.append(row)
    finally:
        print("\x1b[K" * is_terminal, end="", file=sys.stderr, flush=True)
        if rows:
            print(f"\n{tree_text(number, rows)}")


def _step_number(option: str, text: str | None, otherwise: str = "") -> int | None:
    """With commas too, as the list itself writes it."""
    if text is None:
        return None
    digits = text.replace(",", "").replace("_", "")
    if not (digits.isdecimal() and len(digits) <= 18):
        raise WrongCall(f"{option} takes a step's number, from 0 up{otherwise}, not {text[:40]!r}")
    return int(digits)
