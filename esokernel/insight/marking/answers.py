"""Decides which of a student's cells answers each exercise: by its id, or else by its cases."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

from esokernel.engine.language import Language
from esokernel.insight.cases import Case
from esokernel.insight.magic_lines import CASE_MAGICS, is_blank, leading_magics
from esokernel.insight.marking.key import Exercise, case_of, code_of
from esokernel.insight.marking.notebooks import CodeCell

Signature = set[tuple[str, str, str]]


class Submission(NamedTuple):
    code: str = ""  # empty if it is blank, missing or in doubt
    is_found: bool = True
    doubt: str = ""
    above: str = ""  # blanks for the cell's magics, so that places are those that the student sees


class _Claim(NamedTuple):
    """A cell that may answer an exercise."""

    number: int
    code: str
    above: str
    by_id: bool
    rivals: set[int]  # other exercises that it may as well be for


def find_answers(
    language: Language, exercises: Sequence[Exercise], cells: Iterable[CodeCell]
) -> list[Submission]:
    signatures = [_signature(exercise.cases) for exercise in exercises]
    claims: list[list[_Claim]] = [[] for _ in exercises]
    for cell in cells:
        own = _signature(_cases_in(cell, language))
        shared = [len(own & signature) for signature in signatures]
        by_id = {i for i, it in enumerate(exercises) if cell.id and it.cell.id == cell.id}
        by_cases = {i for i, count in enumerate(shared) if count == max(shared) > 0}
        # An id stands, whatever became of the cases, unless they are now all another exercise's.
        standing = {i for i in by_id if shared[i] or not by_cases}
        indexes = (standing & by_cases or standing) or by_id | by_cases
        code = code_of(cell, language) if indexes else ""
        above = re.sub(".", " ", cell.source.removesuffix(code)) if code else ""
        code = "" if is_blank(code, language) else code
        for index in indexes:
            claim = _Claim(cell.number, code, above, index in standing, indexes - {index})
            claims[index].append(claim)
    return list(map(_answer, claims))


def _answer(claims: list[_Claim]) -> Submission:
    """A blank cell gives way to a copy that has code."""
    written = [claim for claim in claims if claim.code]
    best = [claim for claim in written if claim.by_id] or written
    if not best:
        return Submission(is_found=bool(claims))
    if len({claim.code.strip() for claim in best}) > 1:
        numbers = " and ".join(str(claim.number) for claim in best[:5])
        return Submission(doubt=f"cells {numbers} have different answers to it")
    if all(claim.rivals for claim in best):
        rival = min(best[0].rivals) + 1
        return Submission(doubt=f"cell {best[0].number} may as well be for exercise {rival}")
    return Submission(best[0].code, above=best[0].above)


def _cases_in(cell: CodeCell, language: Language) -> Iterable[Case]:
    for magic in leading_magics(cell.source, language):
        if magic.name in CASE_MAGICS:
            with suppress(ValueError):
                yield case_of(magic)


def _signature(cases: Iterable[Case]) -> Signature:
    return {(case.kind, case.given.strip(), case.wanted.strip()) for case in cases}
