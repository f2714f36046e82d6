"""Follows a value of a trace back to the step that made it.

A stretch is replayed with a shadow. If the value is older than the stretch, the shadow tells where
it was at the checkpoint, and the search goes on in the stretch before. Nothing is kept of a step.
"""

from collections.abc import Iterator
from typing import NamedTuple

from esokernel.engine.bytecode.steps import Step
from esokernel.engine.machine import Machine
from esokernel.engine.origins.shadow import Tag
from esokernel.engine.origins.tracker import Origin, Taken, Tracker
from esokernel.engine.source import Span
from esokernel.insight.trace.replay import Arrived, Recording, run_from
from esokernel.insight.trace.timeline import Trace

VALUES_A_STEP = 30  # that can be restored from a snapshot in half the time of a tracked step


class Clue(NamedTuple):
    """A value, as a shadow knew it that began at this checkpoint."""

    taken: Taken
    checkpoint: int


class _Leg(Tracker):
    """One replay. It ends after step `last` or, if it `goes_on`, just before the next."""

    def __init__(self, recording: Recording, checkpoint: int, last: int, goes_on: bool) -> None:
        start = recording.checkpoints[checkpoint]
        super().__init__(recording.language, start.moment.number, last)
        self.checkpoint, self.has_arrived = checkpoint, False
        self._last, self._goes_on, self._has_started = last, goes_on, False
        run_from(recording, start, self, len)

    def start(self, program: list[Step], machine: Machine) -> None:
        super().start(program, machine)
        if self._has_started:
            self.checkpoint = 0  # every segment starts as the first did
        self._has_started = True

    def before(self, step: Step, site: Span, machine: Machine) -> None:
        if self.number == self._last:
            self._arrive()

    def after(self, step: Step, site: Span, machine: Machine) -> None:
        super().after(step, site, machine)
        if self.number == self._last and not self._goes_on:
            self._arrive()

    def _arrive(self) -> None:
        self.has_arrived = True
        raise Arrived


def _leg_to(recording: Recording, number: int) -> _Leg:
    return _Leg(recording, recording.checkpoints.index_for(number - 1), number, goes_on=False)


def clue_to(trace: Trace, number: int, where: int | str) -> Clue:
    """For a value that a step's moment shows: by its position, from 1 at the top, or its name."""
    state, recording = trace.moment(number).state, trace.recording
    value = state.variables[where] if isinstance(where, str) else state.values[where - 1]
    if not (number := min(number, recording.steps)):  # a failure shows the state before it
        return Clue(Taken(value, -1), 0)
    leg, tag = _leg_to(recording, number), None
    if leg.has_arrived:
        shadow = leg.shadow
        tag = shadow.variables[where] if isinstance(where, str) else shadow.stack.peek(where)[0]
    return Clue(Taken(value, tag), leg.checkpoint)


class Search:
    """Going through it looks further and further back, and gives each step that it gets to."""

    number: int | None = None  # of the step that made the value. It is 0 if the run did not.
    origin: Origin | None = None
    took: list[Clue]

    def __init__(self, trace: Trace, clue: Clue) -> None:
        self._recording, self.clue = trace.recording, clue
        self.took = []

    def __iter__(self) -> Iterator[int]:
        checkpoints = self._recording.checkpoints
        tag, index = self.clue.taken.tag, self.clue.checkpoint
        while tag is not None and tag < 0 and index:
            yield checkpoints[index].moment.number
            tag, index = self._further_back(tag, index)
        if tag is not None and tag < 0:
            self.number = 0
        elif tag is not None and (leg := _leg_to(self._recording, tag)).has_arrived:
            self.number, self.origin = tag, leg.described[tag]
            self.took = [Clue(taken, leg.checkpoint) for taken in self.origin.took]

    def _further_back(self, tag: int, index: int) -> tuple[Tag, int]:
        """A deep stack is slow to restore, so then several stretches are taken at once."""
        checkpoints = self._recording.checkpoints
        moment = checkpoints[index].moment
        first = max(moment.number - 1 - moment.state.depth // VALUES_A_STEP, 0)
        leg = _Leg(self._recording, checkpoints.index_for(first), moment.number, goes_on=True)
        if leg.has_arrived:
            return leg.shadow.tag_of_older(tag), leg.checkpoint
        return None, 0
