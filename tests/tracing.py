"""A run that keeps every step as it goes, for a trace to be compared with."""

import random
from itertools import count
from typing import NamedTuple

from esokernel import Session
from esokernel.engine.bytecode.lowering import loop_ends
from esokernel.engine.clock import Clock
from esokernel.engine.errors import ProgramError
from esokernel.insight.job import Job
from esokernel.insight.summary import name_rows, stack_rows, summarize
from esokernel.insight.trace import (
    checkpoints,
    chunks,
    dirty_tracking,
    moments,
    record,
    recorder,
    schedule,
)
from esokernel.session import Console
from tests.bounded import TooLong

EVERY_ROW = 10_000


class RacingClock(Clock):
    """It gives another second at most readings."""

    def __init__(self):
        self.readings, self.naps = count(), []

    def now(self):
        return 1e9 + next(self.readings) * 0.7

    def sleep(self, seconds):
        self.naps.append(seconds)


def job_for(language, code, dialect=None, answers=(), write=len, limits=None, **options):
    waiting = iter(answers)
    console = Console(write, lambda prompt: next(waiting, None), clock=RacingClock())
    return Job(Session(language, dialect, limits), code, console, **options)


def traced(language, code, **options):
    return record(job_for(language, code, **options))


def make_fitful(monkeypatch, seed):
    """Have checkpoints come every few steps, share all they can, and be thinned hard.

    A run that goes on for long is interrupted, at any point where the recorder reads the time.
    """
    rng, now = random.Random(seed), [0.0]
    readings, patience = count(), rng.randrange(600, 1500)
    a_step = rng.choice([1e-5, 1e-4, 1e-3])

    def time():
        if next(readings) == patience:
            raise KeyboardInterrupt
        now[0] += rng.expovariate(1 / a_step) * rng.choice([1] * 30 + [300])
        return now[0]

    for module in (schedule, recorder):
        monkeypatch.setattr(module, "perf_counter", time)
    monkeypatch.setattr(schedule, "SHARE_FOR_COPYING", rng.choice([0.2, 1e9]))
    monkeypatch.setattr(recorder, "LITTLE_WORK", 0)
    monkeypatch.setattr(recorder, "MANY_BYTES", rng.choice([0, 1e9]))
    monkeypatch.setattr(chunks, "VALUES_A_CHUNK", 2)
    monkeypatch.setattr(dirty_tracking, "UNSEEN_REACH", 1)
    monkeypatch.setattr(moments, "STACK_ROWS", EVERY_ROW)
    monkeypatch.setattr(checkpoints, "MOST_BYTES", rng.choice([5, 20, 2000]) << 16)


def in_words(language, state):
    """It tells 1 from 1.0, as == would not."""
    rows = [*stack_rows(language, state, state), *name_rows(language, state, state)]
    return state.depth, [(row.place, row.text, row.type_name) for row in rows]


class Seen(NamedTuple):
    state: tuple
    output: str = ""
    printed: bool = False
    site: tuple | None = None
    instruction: tuple | None = None
    loops: tuple = ()  # around the step, outermost first. Each is new whenever it is entered.


class StraightRun:
    def __init__(self, job, most_steps=None):
        self._most_steps = most_steps
        self.language, self.steps, self.error = job.session.language, [], None
        self._output, self._parts, self._loops, self._entries = "", 0, {}, count()
        try:
            job._replace(console=job.console._replace(write=self._write)).run(self)
        except ProgramError as error:
            self.error = error
        except TooLong:
            pass

    def _write(self, text):
        self._output += text

    def _state(self, machine):
        return summarize(self.language, machine.stack, machine.variables, machine.arrays, EVERY_ROW)

    def start(self, program, machine):
        self._parts += 1
        self.steps = self.steps or [Seen(self._state(machine))]

    def before(self, step, site, machine):
        string = machine.program.text if machine.callers else self._parts
        self._instruction = string, machine.position
        around = [
            (self._parts, calls, head)
            for calls, frame in enumerate([*machine.callers, machine])
            for head, end in sorted(loop_ends(frame.program.steps).items())
            if head <= frame.position < end
        ]
        self._loops = {loop: self._loops.get(loop, next(self._entries)) for loop in around}

    def after(self, step, site, machine):
        printed, loops = self._output != self.steps[-1].output, tuple(self._loops.values())
        state = self._state(machine)
        self.steps.append(Seen(state, self._output, printed, site, self._instruction, loops))
        if len(self.steps) - 1 == self._most_steps:
            raise TooLong
