"""The list of magics, and what several of them share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

from esokernel.engine.source import Span
from esokernel.insight.job import Job
from esokernel.insight.magic_lines import MAGIC_NAMES, code_start, leading_magics, with_files_loaded
from esokernel.workbench.cell import Action, Cell, UsageError

Magic: TypeAlias = Callable[[Cell, str], None]
MAGICS: dict[str, Magic] = {}


def magic(function: Magic) -> Magic:
    MAGICS[function.__name__.removesuffix("_magic")] = function
    return function


def usage_and_help(name: str) -> tuple[str, str]:
    usage, _, text = " ".join((MAGICS[name].__doc__ or "").split()).partition(": ")
    return usage, text


def in_order() -> list[str]:
    return sorted(MAGICS, key=MAGIC_NAMES.index)


def choice(argument: str, *allowed: str) -> str:
    if argument.strip() not in allowed:
        raise UsageError(f"cannot take {argument.strip()[:40]!r}")
    return argument.strip()


def treat(cell: Cell, treatment: Action, runs_code: bool) -> None:
    if cell.plan.treatment:
        raise UsageError("cannot share a cell with another of %trace, %explain, %profile and %golf")
    cell.plan.treatment, cell.plan.treatment_runs_code = treatment, runs_code


def only_informs(cell: Cell) -> None:
    if not cell.has_code and cell.plan.wants_table is None:
        cell.plan.wants_table = False


def export(cell: Cell, name: str, action: Action) -> None:
    """Have `action` take the code once all else has gone well. By itself, that runs nothing."""
    span = cell.plan.magic_span

    def exporting(cell: Cell, job: Job) -> None:
        job.parts()  # only a program is worth passing on
        with speaking_for(name, span):
            action(cell, job)

    cell.plan.exports.append(exporting)


@contextmanager
def speaking_for(name: str, span: Span) -> Iterator[None]:
    """Give a magic's complaint its name and place."""
    try:
        yield
    except UsageError as error:
        error.message, error.span = f"%{name} {error.message}", span
        error.hint = error.hint or f"Write: {usage_and_help(name)[0]}"
        raise


def apply_magics(cell: Cell) -> None:
    """They change the cell and its session, and nothing else. Raises ProgramError."""
    language = cell.session.language
    cell.plan.start = code_start(cell.source, language)
    magics = leading_magics(cell.source, language)
    for name, argument, cell.plan.magic_span in magics:
        with speaking_for(name, cell.plan.magic_span):
            MAGICS[name](cell, argument)
    if cell.plan.loaded:
        cell.source, cell.plan.start = with_files_loaded(cell.source, language, cell.plan.loaded)
