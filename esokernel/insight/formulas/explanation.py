"""An explanation: each part of the code with its meaning, the stack after it, and remarks."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from esokernel.engine.bytecode.lowering import lower
from esokernel.engine.bytecode.steps import CallStep, Step
from esokernel.engine.errors import counted
from esokernel.engine.instructions import Subprogram
from esokernel.engine.language import Language
from esokernel.engine.nodes import Block
from esokernel.engine.source import printable
from esokernel.insight.explain import Part, explain
from esokernel.insight.formulas.analysis import Analysis, Round, analyse
from esokernel.insight.formulas.notation import Notation
from esokernel.insight.formulas.terms import UNKNOWN, Knowledge, Scope
from esokernel.insight.job import Job
from esokernel.session import Session

MOST_STEPS = 10_000  # of a program that gets formulas
VALUES_A_LINE = 8
VALUES_AN_EFFECT = 24
MOST_VARIABLES = 6


class Line(NamedTuple):
    part: Part
    stack: Sequence[str] = ()  # top last
    no_stack: str = ""  # what to say in its place
    formulas: Sequence[str] = ()  # a variable that is set, a name that is given, a round's effect
    warnings: Sequence[str] = ()


class Explanation(NamedTuple):
    effect: str  # of the whole program, or ""
    lines: list[Line]
    definitions: Sequence[str] = ()  # of names that only the effect has


def explanations(job: Job) -> list[Explanation]:
    """One for each program of the job. Raises ProgramError."""
    code = job.read()
    with job.session.speaking(code.dialect):
        return [explanation(job.session, program) for _, program in code.programs]


def explanation(session: Session, program: Block) -> Explanation:
    parts = explain(session.language, program)
    if len(parts) > MOST_STEPS or len(steps := steps_of(session, program)) > 2 * MOST_STEPS:
        return Explanation("", list(map(Line, parts)))
    return _Writer(session.language, steps).explanation(parts)


def steps_of(session: Session, program: Block) -> list[Step]:
    """With the steps of each constant string that is run as code in its caller's place."""
    return lower(program, partial(_read, session))


def _read(session: Session, subprogram: Subprogram) -> Block:
    block = session.parse(subprogram.text)
    return subprogram.wrap(block) if subprogram.wrap else block


class _Writer:
    def __init__(self, language: Language, steps: Sequence[Step]) -> None:
        self._found: Analysis = analyse(steps)
        calls = (step for step in steps if isinstance(step, CallStep))
        self._variables = {c.argument for c in calls if c.instruction.reads or c.instruction.stores}
        self._notation = Notation(language, self._variables, self._found.readings)

    def explanation(self, parts: Sequence[Part]) -> Explanation:
        found = self._found
        following = [*parts[1:], None]
        lines = list(map(self._line, parts, following))
        effect = self._effect(found.scope, found.end) if found.end and parts else ""
        return Explanation(effect, lines, self._new_definitions())

    def _line(self, part: Part, following: Part | None) -> Line:
        found, span = self._found, part.span
        known = found.after.get(span)
        if part.is_mark:  # it has no step, so the stack is what the next instruction finds
            known = found.before.get(following.span) if following else found.end
            known = None if following and following.is_mark else known
        stack = self._notation.stack(known.stack, VALUES_A_LINE) if known else []
        no_stack = "" if stack or not known else "(empty)" if known.stack.is_whole else "(none)"
        formulas, warnings = [], []
        if known and (name := found.stored.get(span)):
            formulas.append(self._assignment(known, name))
        if round := found.rounds.get(span):
            formulas += self._round(round)
            warnings += _leak(round)
        if surplus := found.uneven.get(span):
            warnings.append(f"One arm leaves {counted(surplus, 'value')} more than the other.")
        if span in found.failures:
            warnings.append("The stack has too few values for this.")
        return Line(part, stack, no_stack, [*self._new_definitions(), *formulas], warnings)

    def _new_definitions(self) -> list[str]:
        new, self._notation.definitions = self._notation.definitions, []
        return new

    def _assignment(self, known: Knowledge, name: str) -> str:
        return f"{printable(name[:30])} = {self._notation.text(known.variables[name])}"

    def _effect(self, scope: Scope, end: Knowledge) -> str:
        stack = end.stack
        left = self._notation.stack(stack, VALUES_AN_EFFECT)
        taken = self._notation.texts(scope.parameters[:VALUES_AN_EFFECT])[::-1]
        is_all = stack.anchor is scope and not (stack.rest or stack.bottom)
        taken[:0] = ["…"] * (not is_all or len(scope.parameters) > VALUES_AN_EFFECT)
        names = [n for n, x in end.variables.items() if x is not UNKNOWN and n in self._variables]
        effect = f"{' '.join(taken)} -- {_spaced(left)}".strip()
        changes = [self._assignment(end, name) for name in names[:MOST_VARIABLES]]
        return ", ".join([effect, *changes, *["…"] * (len(names) > MOST_VARIABLES)])

    def _round(self, round: Round) -> Iterator[str]:
        effect = self._effect(round.scope, round.end) if round.end else ""
        if effect and not (round.gathers and effect in ("--", "… --")):
            yield f"each round: {effect}"
        if round.gathers:
            gathered = _spaced(self._notation.stack(round.gathers, VALUES_A_LINE))
            yield f"each round gathers: {gathered or 'nothing'}"


def _spaced(texts: Sequence[str]) -> str:
    return ("  " if any(" " in text for text in texts) else " ").join(texts)


def _leak(round: Round) -> list[str]:
    if not (round.end and round.end.stack.anchor is round.scope and round.end.stack.growth):
        return []
    values = counted(abs(growth := round.end.stack.growth), "value")
    return [
        f"Each round leaves {values} more." if growth > 0 else f"Each round takes {values} off."
    ]
