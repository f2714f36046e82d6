"""Keeps the best answers so far, and reports how far the search has looked."""

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from esokernel.engine.errors import ProgramError
from esokernel.insight.golf import code_size

MOST_ANSWERS = 5
UNBOUNDED = 1_000_000


class BadExample(ProgramError):
    """There is nothing to search for. The message goes on from the name of the command."""


class Answer(NamedTuple):
    code: str
    size: int  # in bytes
    is_unsafe: bool  # it fails with more values below the examples'


class Ending(Enum):
    NOT_YET = auto()
    FINISHED = auto()  # there is nothing shorter, or nothing at all
    OUT_OF_TIME = auto()
    INTERRUPTED = auto()


class Report(NamedTuple):
    answers: tuple[Answer, ...]
    ending: Ending
    seconds: float  # that the search may take
    examples: int  # 0 for a shuffle
    complete_bytes: int  # all code up to this size has been tried
    complete_steps: int  # and so has all of this many instructions and small numbers
    safe_bytes: int | None = None  # how far a search for a safe answer came, if it was cut short


class Findings:
    """The shortest answers so far. `verify` really runs some code, and gives None if it fails."""

    def __init__(self, verify: Callable[[str], Answer | None]) -> None:
        self.answers: tuple[Answer, ...] = ()  # the shortest safe one is always among them
        self.longest = UNBOUNDED  # in bytes: no longer candidate is of interest
        self.longest_safe = UNBOUNDED  # the same, for one that is safe on any stack
        self._verify = verify
        self._slack = 1

    @property
    def shortest_is_unsafe(self) -> bool:
        return bool(self.answers) and self.answers[0].is_unsafe

    def offer(self, code: str) -> None:
        if any(known.code == code for known in self.answers):
            return
        at_best = Answer(code, code_size(code).bytes, is_unsafe=False)
        if at_best in self._best_with(at_best) and (answer := self._verify(code)):
            self.answers = self._best_with(answer)
            self._tighten()

    def want_only_the_shortest(self) -> None:
        """Until this is called, answers that are a byte longer are looked for too."""
        self._slack = 0
        self._tighten()

    def _best_with(self, answer: Answer) -> tuple[Answer, ...]:
        ranked = sorted([*self.answers, answer], key=lambda a: (a.size, a.is_unsafe))
        if all(a.is_unsafe for a in ranked[:MOST_ANSWERS]) and not ranked[-1].is_unsafe:
            del ranked[MOST_ANSWERS - 1 : -1]
        return tuple(ranked[:MOST_ANSWERS])

    def _tighten(self) -> None:
        if self.answers:
            self.longest = self.answers[0].size + self._slack
        if len(self.answers) == MOST_ANSWERS:
            self.longest = min(self.longest, self.answers[-1].size)
        if safe := [answer.size for answer in self.answers if not answer.is_unsafe]:
            self.longest_safe = safe[0] - 1
