"""`esokernel trace`."""

from argparse import ArgumentParser, Namespace

from esokernel.cli.errors import WrongCall
from esokernel.insight.job import Job
from esokernel.insight.trace import record
from esokernel.views.trace import ends_text, range_text


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("--from", dest="first", metavar="N", help="list the steps from this one")
    parser.add_argument("--to", dest="last", metavar="M", help="list the steps up to this one")


def trace(job: Job, options: Namespace) -> None:
    """A program that fails or is interrupted is traced as far as it got."""
    first, last = _step_number("--from", options.first), _step_number("--to", options.last)
    if first is not None and last is not None and first > last:
        raise WrongCall(f"--from {first:,} comes after --to {last:,}")
    recorded = record(job)
    if first is None and last is None:
        print(f"\n{ends_text(recorded)}")
    else:
        print()
        for text in range_text(recorded, first or 0, recorded.steps if last is None else last):
            print(text)
    recorded.raise_if_stopped()
    if first is not None and first > recorded.steps:
        raise WrongCall(f"there is no step {first:,}: the last is {recorded.steps:,}")


def _step_number(option: str, text: str | None) -> int | None:
    """With commas too, as the list itself writes it."""
    if text is None:
        return None
    digits = text.replace(",", "").replace("_", "")
    if not (digits.isdecimal() and len(digits) <= 18):
        raise WrongCall(f"{option} takes a step's number, from 0 up, not {text[:40]!r}")
    return int(digits)
