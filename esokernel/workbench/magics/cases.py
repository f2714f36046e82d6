"""Test cases."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Literal

from esokernel.engine.errors import ProgramError
from esokernel.insight.cases import (
    BrokenCase,
    Case,
    Verdict,
    expectation,
    find_origin,
    job_for,
    split_case,
    try_case,
    unread_input_hint,
)
from esokernel.insight.golf import trimmed
from esokernel.insight.job import Job
from esokernel.views.cases import fault_in, verdicts_view, waiting_view
from esokernel.workbench.cell import Cell, UsageError
from esokernel.workbench.magics.registry import magic


class CaseFailed(ProgramError):
    """The code does not do what a case says."""


@magic
def test_magic(cell: Cell, argument: str) -> None:
    """%test INPUT => OUTPUT: A case. Given that input, the cell's code must print that output."""
    cell.plan.cases.append(read_case(cell, "test", argument))


@magic
def check_magic(cell: Cell, argument: str) -> None:
    """%check BEFORE => AFTER: A case. The code BEFORE, and then the cell's code, must leave
    what the code AFTER leaves."""
    cell.plan.cases.append(read_case(cell, "check", argument))


def read_case(cell: Cell, kind: Literal["test", "check"], argument: str) -> Case:
    try:
        return Case(kind, *split_case(argument), cell.plan.magic_span)
    except ValueError as error:
        raise UsageError(str(error)) from None


def list_cases(cell: Cell) -> None:
    expected = []
    for case in cell.plan.cases:
        with blaming(case):
            expected.append(expectation(case, cell.session))
    _refuse_if_graded(cell)
    cell.result.views.append(waiting_view(cell.plan.cases, expected))
    cell.result.notes += filter(None, [unread_input_hint(cell.session.language, cell.plan.cases)])


def _refuse_if_graded(cell: Cell) -> None:
    """For cases with no code. A grader takes a cell that does not fail for a right answer."""
    if cell.plan.loaded:
        hint = "Write the answer, and run its cell, so that %save puts it in the file."
        raise CaseFailed("the loaded file has no code, so no case can pass", hint=hint)
    if "NBGRADER_EXECUTION" in os.environ:
        hint = (
            "Under nbgrader, start the answer's cell with %save -f FILE, and the test cell with "
            "%load FILE. The recipe is in the manual's docs/teaching.md."
        )
        raise CaseFailed("these cases have no code to try", hint=hint)


def try_cases(cell: Cell, job: Job) -> None:
    """A treatment that runs the code gets the first case that fails, or else the first."""
    plan, result, language = cell.plan, cell.result, job.session.language
    if not job.parts():  # also so that a slip in the code is one error, not one for each case
        list_cases(cell)
        return
    for case in plan.cases:
        with blaming(case):
            result.verdicts.append(try_case(case, job))
    result.views.append(verdicts_view(result.verdicts, trimmed(language.grammar, job.code)))
    first = min(result.verdicts, key=lambda verdict: verdict.passed)
    noted: dict[str, str] = {}
    for verdict in (first, *result.verdicts):
        noted = {**verdict.divergences, **noted}
    result.divergences += noted.values()
    if plan.treatment and plan.treatment_runs_code:
        with suppress(ProgramError):  # the verdict has it
            plan.treatment(cell, job_for(first.case, job))
    elif plan.treatment:
        plan.treatment(cell, job)
    hint = unread_input_hint(language, plan.cases)
    if not first.passed:
        raise _failure(cell, job, first, hint)
    result.notes += filter(None, [hint])


def _failure(cell: Cell, job: Job, verdict: Verdict, hint: str) -> CaseFailed:
    """The table shows what came. This says what is wrong with it, and what to do."""
    number = cell.result.verdicts.index(verdict) + 1
    which = f"in case {number:,}, " if len(cell.result.verdicts) > 1 else ""
    error, advice = CaseFailed(which + fault_in(verdict)), [hint or find_origin(verdict, job)]
    if cause := verdict.error:
        error.span, error.origins, error.notes = cause.span, cause.origins, cause.notes
        advice += [cause.hint, f"The stack was {cause.stack_text}." if cause.stack_text else ""]
    if not (cell.plan.treatment or hint):
        advice.append("To step through this case, put %trace on the cell's first line.")
    error.hint = "\n  ".join(filter(None, advice))
    return error


@contextmanager
def blaming(case: Case) -> Iterator[None]:
    try:
        yield
    except BrokenCase as error:
        raise UsageError(f"this case's {error.message}", case.span, error.hint) from None
