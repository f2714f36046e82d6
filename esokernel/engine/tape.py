"""Records and plays back all that reaches a run from outside: answers, and the time."""

from bisect import bisect_right
from math import floor
from typing import NamedTuple

from esokernel.engine.clock import Clock
from esokernel.engine.input import Ask

MOST_EXACT_TIMES = 200_000  # more than a replay for an error can reach


class Cue(NamedTuple):
    """A place on the tape."""

    answers: int = 0
    readings: int = 0


class Tape(Clock):
    """Stands between a run and its console, and keeps what passes.

    In `whole_seconds`, a million readings take one entry. Otherwise only the first are kept.
    """

    def __init__(self, ask: Ask | None, clock: Clock, whole_seconds: bool = False) -> None:
        self._ask, self._clock, self._whole_seconds = ask, clock, whole_seconds
        self._readings = 0
        self.answers: list[str | None] = []
        self.times: list[tuple[int, float]] = []  # each time, after the first reading to give it

    def cue(self) -> Cue:
        return Cue(len(self.answers), self._readings)

    def ask(self, prompt: str) -> str | None:
        answer = self._ask(prompt) if self._ask else None
        self.answers.append(answer)
        return answer

    def now(self) -> float:
        time = floor(self._clock.now()) if self._whole_seconds else self._clock.now()
        is_new = not self.times or self.times[-1][1] != time
        if is_new and (self._whole_seconds or len(self.times) < MOST_EXACT_TIMES):
            self.times.append((self._readings, time))
        self._readings += 1
        return time

    def sleep(self, seconds: int) -> None:
        self._clock.sleep(seconds)


class Playback(Clock):
    """Gives again what a tape has from a cue on. It never prompts, and never waits."""

    def __init__(self, tape: Tape, cue: Cue) -> None:
        self._tape = tape
        self._answers, self._readings = cue

    def ask(self, prompt: str) -> str | None:
        self._answers += 1
        return self._tape.answers[self._answers - 1]

    def now(self) -> float:
        times = self._tape.times
        entry = bisect_right(times, self._readings, key=lambda time: time[0]) - 1
        self._readings += 1
        return times[entry][1]

    def sleep(self, seconds: int) -> None:
        pass
