"""Records and plays back all that reaches a run from outside: answers, and the time."""

from bisect import bisect_right
from math import floor
from typing import NamedTuple

from esokernel.engine.clock import Clock
from esokernel.running import Console


class Cue(NamedTuple):
    """A place on the tape."""

    answers: int
    readings: int


class Tape(Clock):
    """Stands between a run and its console, and keeps what passes.

    It tells the time in whole seconds, so that a million readings in one second take one entry.
    """

    def __init__(self, console: Console) -> None:
        self._console = console
        self._readings = 0
        self.answers: list[str | None] = []
        self.times: list[tuple[int, int]] = []  # the first reading to give each time, and the time

    def cue(self) -> Cue:
        return Cue(len(self.answers), self._readings)

    def ask(self, prompt: str) -> str | None:
        answer = self._console.ask(prompt) if self._console.ask else None
        self.answers.append(answer)
        return answer

    def now(self) -> float:
        second = floor(self._console.clock.now())
        if not self.times or self.times[-1][1] != second:
            self.times.append((self._readings, second))
        self._readings += 1
        return second

    def sleep(self, seconds: int) -> None:
        self._console.clock.sleep(seconds)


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
