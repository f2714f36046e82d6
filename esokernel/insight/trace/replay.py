"""Runs a stretch of a recorded run again: in silence, and without touching its session."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from sys import maxsize
from typing import TypeAlias

from esokernel.engine.bytecode.steps import Step
from esokernel.engine.errors import ProgramError
from esokernel.engine.evaluator import Evaluator
from esokernel.engine.input import Input
from esokernel.engine.language import Language
from esokernel.engine.limits import MEGABYTE, Budget, Limits, active_budget
from esokernel.engine.machine import Machine, Program
from esokernel.engine.memory import collection_paused
from esokernel.engine.source import Span
from esokernel.insight.tape import Playback, Tape
from esokernel.insight.trace.checkpoints import Checkpoint, Checkpoints
from esokernel.insight.trace.depths import Depths
from esokernel.insight.trace.moments import OUTPUT_END, Moment, MomentMaker
from esokernel.insight.trace.places import Place, Segment, plain

MOST_BYTES_OF_MOMENTS = 50 * MEGABYTE

# Is told of each step: its number, its place, and whether it printed. Returns whether to stop.
Visitor: TypeAlias = Callable[[int, Place, bool], bool]


@dataclass
class Recording:
    language: Language
    limits: Limits
    tape: Tape
    dialect: str = "manual"
    reports: bool = False  # whether each segment ends with the language's closing report
    steps: int = 0  # that ran to their end
    segments: list[Segment] = field(default_factory=list)
    checkpoints: Checkpoints = field(default_factory=Checkpoints)
    moments: dict[int, Moment] = field(default_factory=dict)  # some that need no replay
    depths: Depths = field(default_factory=Depths)
    _bytes_of_moments: int = 0

    def keep(self, moment: Moment) -> None:
        """If there is room for it."""
        if self._bytes_of_moments < MOST_BYTES_OF_MOMENTS:
            self._bytes_of_moments += moment.bytes()
            self.moments[moment.number] = moment


class _Arrived(BaseException):
    """Not an Exception, which the evaluator would take for the program's."""


class Replay:
    """A watcher that runs from a checkpoint to step `last`, and describes the steps from `first`.

    It falls short only if an instruction depends on something that is not on the tape.
    """

    def __init__(
        self, recording: Recording, first: int, last: int, visit: Visitor | None = None
    ) -> None:
        self._recording = recording
        self._first, self._last = first, last
        self._visit = visit
        self._moments: list[Moment] = []
        self._place = Place(0, None, 0)
        self._programs: dict[int, Program] = {}

    def run(self, checkpoint: Checkpoint) -> list[Moment]:
        recording = self._recording
        self._number = checkpoint.moment.number
        self._moment_maker = MomentMaker(
            recording.language, checkpoint.moment.output, checkpoint.writes
        )
        # The run has shown that it fits, and the process has grown since for other reasons.
        budget = Budget(recording.limits._replace(memory=maxsize))
        token = active_budget.set(budget)
        try:
            with collection_paused(), suppress(_Arrived, ProgramError):
                self._run_segments(checkpoint, budget)
        finally:
            active_budget.reset(token)
        return self._moments

    def _run_segments(self, checkpoint: Checkpoint, budget: Budget) -> None:
        recording = self._recording
        playback = Playback(recording.tape, checkpoint.cue)
        input = Input.reopened(checkpoint.input, playback.ask)
        for index in range(checkpoint.segment, len(recording.segments)):
            self._segment = recording.segments[index]
            machine = Machine((), input, self._write, budget)
            machine.clock = playback
            if index == checkpoint.segment:
                checkpoint.snapshot.restore(machine, self._plain)
            else:  # every segment starts as the first did
                recording.checkpoints[0].snapshot.restore(machine, lambda program: program)
                machine.program, machine.source = self._segment.plain, self._segment.source
            self._run_segment(machine)

    def _run_segment(self, machine: Machine) -> None:
        recording, language = self._recording, self._recording.language
        try:
            Evaluator(language, recording.dialect, machine, None, self).resume()
            if recording.reports and language.closing_report:
                machine.write_pieces(language.closing_report(machine))
        finally:
            vars(machine).clear()  # it refers to itself, so a deep stack would await the collector

    def _plain(self, program: Program) -> Program:
        if program is self._segment.program:
            return self._segment.plain
        if id(program) not in self._programs:
            self._programs[id(program)] = plain(program)
        return self._programs[id(program)]

    def _write(self, text: str) -> None:
        if text:
            self._moment_maker.writes.append((self._number + 1, text[OUTPUT_END]))

    def start(self, program: list[Step], machine: Machine) -> None:
        pass

    def before(self, step: Step, site: Span, machine: Machine) -> None:
        if self._visit:
            self._place = self._segment.place(machine)

    def after(self, step: Step, site: Span, machine: Machine) -> None:
        self._number = number = self._number + 1
        if self._visit:
            writes = self._moment_maker.writes
            if self._visit(number, self._place, bool(writes) and writes[-1][0] == number):
                raise _Arrived
        if number >= self._first:
            self._moments.append(
                self._moment_maker.moment(number, step, site, machine, self._segment)
            )
        if number == self._last:
            raise _Arrived
