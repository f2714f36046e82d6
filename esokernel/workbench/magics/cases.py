"""Test cases."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Literal

from esokernel.engine.errors import OutOfTime, ProgramError, counted
from esokernel.engine.source import line_and_column
from esokernel.insight.cases import (
    BrokenCase,
    Case,
    Verdict,
    expectation,
    job_for,
    split_case,
    try_case,
)
from esokernel.insight.job import Job
from esokernel.views.cases import verdicts_view, waiting_view
from esokernel.workbench.cell import Cell, UsageError
from esokernel.workbench.magics.registry import magic


class CaseFailed(ProgramError):
    """The code does not do what a case says."""


@magic
def test_magic(cell: Cell, argument: str) -> None:
    """%test INPUT => OUTPUT: A case. Given that input, the cell's code must print that output."""
    cell.cases.append(read_case(cell, "test", argument))


@magic
def check_magic(cell: Cell, argument: str) -> None:
    """%check BEFORE => AFTER: A case. The code BEFORE, and then the cell's code, must leave
    what the code AFTER leaves."""
    cell.cases.append(read_case(cell, "check", argument))


def read_case(cell: Cell, kind: Literal["test", "check"], argument: str) -> Case:
    try:
        return Case(kind, *split_case(argument), cell.magic_span)
    except ValueError as error:
        raise UsageError(str(error)) from None


def list_cases(cell: Cell) -> None:
    expected = []
    for case in cell.cases:
        with blaming(case):
            expected.append(expectation(case, cell.session))
    cell.views.append(waiting_view(cell.cases, expected))


def try_cases(cell: Cell, job: Job) -> None:
    """A treatment that runs the code gets the first case that fails, or else the first."""
    job.parts()  # a slip in the code is one error, not one for each case
    verdicts = []
    for case in cell.cases:
        with blaming(case):
            verdicts.append(try_case(case, job))
    cell.views.append(verdicts_view(verdicts, job.code.strip("\n")))
    failures = [verdict for verdict in verdicts if not verdict.passed]
    first = (failures or verdicts)[0]
    cell.divergences += first.divergences
    if cell.treatment and cell.treatment_runs_code:
        with suppress(ProgramError):  # the verdict has it
            cell.treatment(cell, job_for(first.case, job))
    elif cell.treatment:
        cell.treatment(cell, job)
    if failures:
        raise _failure(job.source, failures, len(verdicts))


def _failure(source: str, failures: list[Verdict], total: int) -> CaseFailed:
    case, _, came, _, cause, _ = failures[0]
    summary = f"{len(failures):,} of {counted(total, 'case')} failed"
    if cause is None:
        return CaseFailed(summary, case.span)
    line = line_and_column(source, case.span.start)[0]
    what = f"the code was {came}" if isinstance(cause, OutOfTime) else cause.message
    error = CaseFailed(f"{summary}. In the case on line {line}, {what}", cause.span, cause.hint)
    stack = f"The stack was {cause.stack_text}." if cause.stack_text else ""
    error.hint, error.notes = f"{cause.hint} {stack}".strip(), cause.notes
    return error


@contextmanager
def blaming(case: Case) -> Iterator[None]:
    try:
        yield
    except BrokenCase as error:
        raise UsageError(f"this case's {error.message}", case.span, error.hint) from None
