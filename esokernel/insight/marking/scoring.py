"""Runs the key's cases on each answer, and counts the points."""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from math import inf
from threading import Event, Thread
from time import process_time
from typing import NamedTuple

from esokernel.engine.clock import NeverWaits
from esokernel.engine.errors import LimitExceeded, OutOfTime
from esokernel.engine.limits import WorkLimit, active_work_limit
from esokernel.insight.cases import BrokenCase, Verdict, set_up, try_case
from esokernel.insight.golf import code_size, trimmed
from esokernel.insight.job import Job
from esokernel.insight.marking.answers import Submission, find_answers
from esokernel.insight.marking.key import Exercise, Key
from esokernel.insight.marking.notebooks import UnreadableNotebook, read_notebook
from esokernel.languages import find_language
from esokernel.running import Console
from esokernel.session import Session

WORK_A_CASE = 500_000_000  # several times what the 2 seconds of a notebook's case allow
PROCESSOR_SECONDS_A_CASE = 20
SECONDS_BETWEEN_LOOKS = 0.25


class Grade(StrEnum):
    PASS = "pass"
    FAIL = "fail"
    NOT_DONE = "not done"
    NOT_FOUND = "not found"
    IN_DOUBT = "in doubt"
    RAN_AWAY = "ran away"

    @property
    def is_open(self) -> bool:
        """Whether it takes a person to give the mark."""
        return self in (Grade.IN_DOUBT, Grade.RAN_AWAY)


class ExerciseMark(NamedTuple):
    grade: Grade
    why: str = ""  # it is open
    size: int | None = None  # in bytes, of an answer that passes
    failure: tuple[Verdict, Job] | None = None  # the first, and the job that it was tried on


class Sheet(NamedTuple):
    """One file's marks, or else the cause of its having none."""

    file: str
    marks: list[ExerciseMark]
    cause: str = ""

    @property
    def points(self) -> int:
        return sum(mark.grade is Grade.PASS for mark in self.marks)

    @property
    def total(self) -> int | None:
        return None if self.cause or any(m.grade.is_open for m in self.marks) else self.points


class Marker(NamedTuple):
    key: Key
    patience: float = 1  # multiplies the work that a case may take

    def try_key(self) -> list[ExerciseMark]:
        """The marks of the key's own answers. Raises UnreadableNotebook for a broken case."""
        language, marks = find_language(self.key.language), []
        for exercise in self.key.exercises:
            checks = [case for case in exercise.cases if case.kind == "check"]
            try:
                for side in (side for case in checks for side in (case.given, case.wanted)):
                    with self._bounded():
                        set_up(self._job(exercise, Submission()).session, side)
            except BrokenCase as error:
                number = exercise.cell.number
                raise UnreadableNotebook(f"has a slip in cell {number}: {error.message}") from None
            (answer,) = find_answers(language, [exercise], [exercise.cell])
            marks.append(self._mark(exercise, answer))
        return marks

    def sheet(self, file: str) -> Sheet:
        try:
            notebook = read_notebook(file)
        except UnreadableNotebook as error:
            return Sheet(file, [], str(error))
        language = find_language(self.key.language)
        if notebook.languages and language.name not in notebook.languages:
            return Sheet(file, [], f"is in {notebook.languages[0][:30]}, not {language.name}")
        answers = find_answers(language, self.key.exercises, notebook.cells)
        return Sheet(file, list(map(self._mark, self.key.exercises, answers)))

    def _job(self, exercise: Exercise, answer: Submission) -> Job:
        session = Session(self.key.language, exercise.dialect, exercise.limits)
        console = Console(len, clock=NeverWaits())
        return Job(session, answer.above + answer.code, console, len(answer.above))

    def _mark(self, exercise: Exercise, answer: Submission) -> ExerciseMark:
        if answer.doubt:
            return ExerciseMark(Grade.IN_DOUBT, answer.doubt)
        if not answer.code:
            return ExerciseMark(Grade.NOT_DONE if answer.is_found else Grade.NOT_FOUND)
        job = self._job(exercise, answer)
        for number, case in enumerate(exercise.cases, 1):
            try:
                with self._bounded():
                    verdict = try_case(case, job)
                if isinstance(verdict.error, OutOfTime):
                    raise verdict.error
            except (OutOfTime, BrokenCase):  # the key's own sides have been tried before
                return ExerciseMark(
                    Grade.RAN_AWAY, f"it was stopped in case {number}, still running"
                )
            if isinstance(verdict.error, LimitExceeded):
                verdict.error.hint = "The limits are the key's: only a %limit there can raise one."
            if not verdict.passed:
                return ExerciseMark(Grade.FAIL, failure=(verdict, job))
        code = trimmed(job.session.language.grammar, answer.code)
        return ExerciseMark(Grade.PASS, size=code_size(code).bytes)

    @contextmanager
    def _bounded(self) -> Iterator[None]:
        """By counted work. A step on a huge value counts as one, so processor time counts too."""
        work, ended = WorkLimit(WORK_A_CASE * self.patience), Event()
        last_moment = process_time() + PROCESSOR_SECONDS_A_CASE * max(self.patience, 1)

        def watch() -> None:
            while not ended.wait(SECONDS_BETWEEN_LOOKS):
                if process_time() > last_moment:
                    work.left = -inf

        token = active_work_limit.set(work)
        Thread(target=watch, daemon=True).start()
        try:
            yield
        finally:
            ended.set()
            active_work_limit.reset(token)
