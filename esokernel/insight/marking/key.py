"""The teacher's notebook, as a list of exercises."""

from typing import Literal, NamedTuple, cast

from esokernel.engine.errors import ProgramError
from esokernel.engine.language import Language
from esokernel.engine.limits import Limits
from esokernel.insight.cases import Case, split_case
from esokernel.insight.magic_lines import (
    CASE_MAGICS,
    MagicLine,
    code_start,
    leading_magics,
    split_limit,
    stated_dialect,
)
from esokernel.insight.marking.notebooks import CodeCell, UnreadableNotebook, read_notebook
from esokernel.languages import find_language, language_names
from esokernel.session import Session


class Exercise(NamedTuple):
    cell: CodeCell
    cases: list[Case]
    dialect: str
    limits: Limits


class Key(NamedTuple):
    language: str  # by name, so that a key can be sent to another process
    exercises: list[Exercise]


def case_of(magic: MagicLine) -> Case:
    """Raises ValueError."""
    return Case(cast(Literal["test", "check"], magic.name), *split_case(magic.argument), magic.span)


def code_of(cell: CodeCell, language: Language) -> str:
    return cell.source[code_start(cell.source, language) :]


def read_key(path: str) -> Key:
    """%dialect and %limit count from their cell down. Raises UnreadableNotebook."""
    notebook, known = read_notebook(path), language_names()
    if not (name := next((name for name in notebook.languages if name in known), None)):
        raise UnreadableNotebook(f"has none of the kernels {', '.join(known)}")
    session = Session(find_language(name))
    exercises: list[Exercise] = []
    for cell in notebook.cells:
        try:
            exercises += filter(None, [_exercise_in(cell, session)])
        except (ValueError, ProgramError) as error:
            fault = getattr(error, "message", error)
            raise UnreadableNotebook(f"has a slip in cell {cell.number}: {fault}") from None
    if not exercises:
        raise UnreadableNotebook("has no cell that starts with %test or %check")
    return Key(name, exercises)


def _exercise_in(cell: CodeCell, session: Session) -> Exercise | None:
    """The cell's settings go to the session."""
    cases, dialect = [], None
    for magic in leading_magics(cell.source, session.language):
        setting, number = split_limit(magic.argument)
        try:
            if magic.name in CASE_MAGICS:
                cases.append(case_of(magic))
            elif magic.name == "dialect" and setting:
                session.dialect = dialect = setting
            elif magic.name == "limit" and setting:
                session.limits = session.limits.with_setting(setting, number)
        except ValueError as error:
            raise ValueError(f"%{magic.name}: {error}") from None
    if not cases:
        return None
    dialect = dialect or stated_dialect(cell.source, session.language) or session.dialect
    return Exercise(cell, cases, dialect, session.limits)
