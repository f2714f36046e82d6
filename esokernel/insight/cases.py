"""Test cases: what a program must print for an input, or leave for a stack."""

import re
from collections.abc import Sequence
from itertools import chain, zip_longest
from typing import Literal, NamedTuple

from esokernel.engine.errors import OutOfTime, ProgramError
from esokernel.engine.language import Language
from esokernel.engine.source import Span
from esokernel.engine.values import Value
from esokernel.insight.job import Job
from esokernel.insight.summary import state_line
from esokernel.session import Console, Session
from esokernel.state import State

SECONDS_A_CASE = 2
SURPLUS_KEPT = 1_000
ARROW = " => "


class Case(NamedTuple):
    """A test has input and output. A check has code on both sides."""

    kind: Literal["test", "check"]
    given: str
    wanted: str
    span: Span  # of its line


class Verdict(NamedTuple):
    case: Case
    expected: str
    came: str
    passed: bool
    error: ProgramError | None = None
    divergences: Sequence[str] = ()


class BrokenCase(ProgramError):
    """The fault is in a case's own code, not in the code that it checks."""


def split_case(text: str) -> tuple[str, str]:
    """Both sides of the first arrow. Raises ValueError."""
    left, arrow, right = f" {text} ".partition(ARROW)
    if not arrow:
        raise ValueError("needs an arrow, =>, with a space on each side")
    return _unescaped(left[1:]), _unescaped(right[:-1])


def _unescaped(text: str) -> str:
    return re.sub(r"\\(\\?)n", lambda match: r"\n" if match[1] else "\n", text)


def as_one_line(text: str) -> str:
    """As it would be written in a case."""
    return text.replace(r"\n", r"\\n").replace("\n", r"\n")


def same_value(language: Language, a: Value, b: Value) -> bool:
    """Whether the two are written alike: 1 is not 1.0, and NaN is itself."""
    if a is b or (language.interchangeable and language.interchangeable(a, b)):
        return True
    texts = (chain.from_iterable(language.write(value, None)) for value in (a, b))
    return all(x == y for x, y in zip_longest(*texts))


def same_values(language: Language, a: Sequence[Value], b: Sequence[Value]) -> bool:
    return len(a) == len(b) and all(same_value(language, *pair) for pair in zip(a, b, strict=True))


def leaves(language: Language, state: State, wanted: State) -> bool:
    """The stacks must agree, and so must each name that is wanted. Other names are free."""
    names = [
        *(([state.variables.get(n)], [v]) for n, v in wanted.variables.items() if v is not None),
        *((state.arrays.get(n, [None]), array) for n, array in wanted.arrays.items()),
    ]
    return same_values(language, state.stack, wanted.stack) and all(
        not any(value is None for value in ours) and same_values(language, ours, theirs)
        for ours, theirs in names
    )


def set_up(session: Session, code: str, seconds: float = SECONDS_A_CASE) -> Session:
    """A fresh scratch session in which one side of a check has run. Raises BrokenCase."""
    scratch = session.fresh()
    try:
        with scratch.speaking(scratch.dialect):
            Job(scratch, code, Console(len), seconds=seconds).run()
    except ProgramError as error:
        message = f"{as_one_line(code)[:40]} fails by itself: {error.message}"
        raise BrokenCase(message, hint=error.hint) from error
    return scratch


def job_for(case: Case, job: Job, seconds: float = SECONDS_A_CASE) -> Job:
    """The job's code, as the case runs it: apart, in silence and against the clock."""
    apart = job._replace(console=Console(len), input="", seconds=seconds)
    if case.kind == "check":
        return apart._replace(session=set_up(job.session, case.given, seconds))
    input = case.given + "\n" * (case.given[-1:] not in ("", "\n"))
    return apart._replace(session=job.session.fresh(), input=input, whole_program=True)


def expectation(case: Case, session: Session) -> str:
    if case.kind == "test":
        return case.wanted.rstrip()
    return state_line(session.language, set_up(session, case.wanted).state)


class _Output:
    """Keeps a little more than is expected, so that a flood takes no memory."""

    def __init__(self, expected: str) -> None:
        self.pieces: list[str] = []
        self._room = len(expected) + SURPLUS_KEPT
        self._is_cut = False

    def write(self, text: str) -> None:
        kept, rest = text[: self._room], text[self._room :]
        self._room -= len(kept)
        if kept:
            self.pieces.append(kept)
        if not self._is_cut and rest.strip():
            self._is_cut = True
            self.pieces.append("…")


def try_case(case: Case, job: Job) -> Verdict:
    """Raises BrokenCase."""
    language, output = job.session.language, _Output(case.wanted)
    trial = job_for(case, job)._replace(console=Console(output.write))
    wanted = set_up(job.session, case.wanted).state if case.kind == "check" else None
    expected = state_line(language, wanted) if wanted else case.wanted.rstrip()
    error = None
    try:
        trial.run()
    except ProgramError as failure:
        error = failure
    state, noted = trial.session.state, list(trial.session.divergences.values())
    if isinstance(error, OutOfTime):
        came = f"still running after {SECONDS_A_CASE} seconds"
        return Verdict(case, expected, came, False, error, noted)
    if error:
        return Verdict(case, expected, f"{error.name}: {error.message}", False, error, noted)
    came = state_line(language, state) if wanted else "".join(output.pieces).rstrip()
    passed = leaves(language, state, wanted) if wanted else came == expected
    return Verdict(case, expected, came, passed, None, noted)
