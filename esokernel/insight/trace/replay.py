"""Runs a stretch of a recorded run again: in silence, and without touching its session."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from sys import maxsize
from typing import TypeAlias

from esokernel.engine.bytecode.steps import Step
from esokernel.engine.errors import ProgramError
from esokernel.engine.evaluator import Evaluator
from esokernel.engine.hooks import Watcher
from esokernel.engine.input import Input
from esokernel.engine.language import Language
from esokernel.engine.limits import MEGABYTE, Budget, Limits, spending
from esokernel.engine.machine import Machine, Program
from esokernel.engine.memory import collection_paused
from esokernel.engine.source import Span
from esokernel.engine.tape import Playback, Tape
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
    older: Callable[[int], str]  # where a value from before the run came from, by its tag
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


class Arrived(BaseException):
    """Ends a replay. It is not an Exception, which the evaluator would take for the program's."""


def run_from(
    recording: Recording, checkpoint: Checkpoint, watcher: Watcher, write: Callable[[str], object]
) -> None:
    """Go on until the watcher raises `Arrived`. Its `start` is called for each segment."""
    # The run has shown that it fits, and the process has grown since for other reasons.
    budget, language = Budget(recording.limits._replace(memory=maxsize)), recording.language
    playback = Playback(recording.tape, checkpoint.cue)
    input = Input.reopened(checkpoint.input, playback.ask)
    with spending(budget), collection_paused(), suppress(Arrived, ProgramError):
        for index in range(checkpoint.segment, len(recording.segments)):
            segment, machine = recording.segments[index], Machine((), input, write, budget)
            machine.clock = playback
            try:
                if index == checkpoint.segment:
                    checkpoint.snapshot.restore(machine, partial(_plain, segment, {}))
                else:  # every segment starts as the first did
                    recording.checkpoints[0].snapshot.restore(machine, lambda program: program)
                    machine.program, machine.source = segment.plain, segment.source
                watcher.start(machine.program.steps, machine)
                Evaluator(language, recording.dialect, machine, None, watcher).resume()
                if recording.reports and language.closing_report:
                    machine.write_pieces(language.closing_report(machine))
            finally:
                vars(machine).clear()  # it refers to itself, and a deep stack should go at once


def _plain(segment: Segment, known: dict[int, Program], program: Program) -> Program:
    if program is segment.program:
        return segment.plain
    if id(program) not in known:
        known[id(program)] = plain(program)
    return known[id(program)]


class Replay(Watcher):
    """Runs from a checkpoint to step `last`, and describes the steps from `first`.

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

    def run(self, checkpoint: Checkpoint) -> list[Moment]:
        recording, moment = self._recording, checkpoint.moment
        self._number, self._segments = moment.number, iter(recording.segments[checkpoint.segment :])
        self._moment_maker = MomentMaker(recording.language, moment.output, checkpoint.writes)
        run_from(recording, checkpoint, self, self._write)
        return self._moments

    def _write(self, text: str) -> None:
        if text:
            self._moment_maker.writes.append((self._number + 1, text[OUTPUT_END]))

    def start(self, program: list[Step], machine: Machine) -> None:
        self._segment = next(self._segments)

    def before(self, step: Step, site: Span, machine: Machine) -> None:
        if self._visit:
            self._place = self._segment.place(machine)

    def after(self, step: Step, site: Span, machine: Machine) -> None:
        self._number = number = self._number + 1
        if self._visit:
            writes = self._moment_maker.writes
            if self._visit(number, self._place, bool(writes) and writes[-1][0] == number):
                raise Arrived
        if number >= self._first:
            self._moments.append(
                self._moment_maker.moment(number, step, site, machine, self._segment)
            )
        if number == self._last:
            raise Arrived
