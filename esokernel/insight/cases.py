"""Test cases: what a program must print for an input, or leave for a stack."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, NamedTuple

from esokernel.engine.clock import NeverWaits
from esokernel.engine.errors import OutOfTime, ProgramError
from esokernel.engine.language import Language
from esokernel.engine.machine import Machine
from esokernel.engine.output import CAN_WAIT
from esokernel.engine.source import Span
from esokernel.insight.job import Job
from esokernel.insight.mismatch import Mismatch, output_mismatch, state_mismatch
from esokernel.insight.summary import state_line
from esokernel.session import Console, Session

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
    error: ProgramError | None  # that stopped the code
    mismatch: Mismatch | None  # in what it gave
    divergences: Mapping[str, str]  # as a session's

    @property
    def passed(self) -> bool:
        return not (self.error or self.mismatch)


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


def set_up(session: Session, code: str, seconds: float = SECONDS_A_CASE) -> Session:
    """A fresh scratch session in which one side of a check has run. Raises BrokenCase."""
    scratch = session.fresh()
    try:
        with scratch.speaking(scratch.dialect):
            Job(scratch, code, Console(len, clock=NeverWaits()), seconds=seconds).run()
    except ProgramError as error:
        message = f"{as_one_line(code)[:40]} fails by itself: {error.message}"
        raise BrokenCase(message, hint=error.hint) from error
    return scratch


def job_for(case: Case, job: Job, seconds: float = SECONDS_A_CASE) -> Job:
    """The job's code, as the case runs it: apart, in silence and against the clock."""
    apart = job._replace(console=Console(len, clock=job.console.clock), input="", seconds=seconds)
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
        self._pieces: list[str] = []
        self._room = len(expected) + SURPLUS_KEPT
        self._is_cut = False
        self._report_start: int | None = None

    @property
    def text(self) -> str:
        return "".join(self._pieces)

    @property
    def own_length(self) -> int:
        """Of what came before the last closing report."""
        return len("".join(self._pieces[: self._report_start]))

    def listening_to(self, language: Language) -> Language:
        """The same language, but one that tells us when its closing report starts."""
        if not (report := language.closing_report):
            return language

        def announced(machine: Machine) -> Iterable[str]:
            self._report_start = len(self._pieces)
            return report(machine)

        return language._replace(closing_report=announced)

    def write(self, text: str) -> object:
        kept, rest = text[: self._room], text[self._room :]
        self._room -= len(kept)
        if kept:
            self._pieces.append(kept)
        if not self._is_cut and rest.strip():
            self._is_cut = True
            self._pieces.append("…")
        return CAN_WAIT


def try_case(case: Case, job: Job) -> Verdict:
    """Raises BrokenCase."""
    language, output = job.session.language, _Output(case.wanted)
    trial = job_for(case, job)
    trial = trial._replace(console=trial.console._replace(write=output.write))
    wanted = set_up(job.session, case.wanted).state if case.kind == "check" else None
    expected = state_line(language, wanted) if wanted else case.wanted.rstrip()
    if not wanted:
        trial.session.language = output.listening_to(language)
    try:
        trial.run()
    except ProgramError as error:
        return Verdict(case, expected, "", error, None, trial.session.divergences)
    if wanted:
        came = state_line(language, trial.session.state)
        mismatch = state_mismatch(language, wanted, trial.session.state)
    else:
        came = output.text.rstrip()
        mismatch = output_mismatch(language, expected, came, output.own_length)
    return Verdict(case, expected, came, None, mismatch, trial.session.divergences)


def find_origin(verdict: Verdict, job: Job) -> str:
    """A sentence on where the wrong value came from, if known. An error gets its own, in place."""
    from esokernel.insight import origins  # only a failure pays for it

    case, mismatch = verdict.case, verdict.mismatch
    if verdict.error and not isinstance(verdict.error, OutOfTime):
        origins.add_origins(job_for(case, job), verdict.error)
    elif mismatch and mismatch.left is not None:
        return origins.origin_of_left(job_for(case, job), mismatch.left)
    elif mismatch and mismatch.printed is not None:
        return origins.origin_of_printed(job_for(case, job), mismatch.printed)
    return ""


def cases_depend_on_dialect(cases: Sequence[Case], job: Job) -> bool:
    """Whether any of these, which pass in the job's dialect, fails in another."""
    for dialect in job.session.language.dialects.keys() - {job.session.dialect}:
        try:
            with job.session.speaking(dialect):
                if not all(try_case(case, job).passed for case in cases):
                    return True
        except BrokenCase:
            return True
    return False


def unread_input_hint(language: Language, cases: Sequence[Case]) -> str:
    """For a test that gives input in a language none of whose instructions reads any."""
    reads = any(it.example.input for it in language.dialects["manual"].values())
    if reads or not any(case.kind == "test" and case.given.strip() for case in cases):
        return ""
    return (
        f"{language.title} cannot read, so the input of a %test never reaches the code. "
        "To start with values on the stack, use %check BEFORE => AFTER."
    )
