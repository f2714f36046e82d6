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
    """A value, with its tag in a shadow that began once this many steps had run."""

    taken: Taken
    since: int


class _Leg(Tracker):
    """A replay from the checkpoint before step `first`. It ends after step `last`.

    If it `goes_on`, it ends just before the next, which is where a checkpoint stands.
    """

    def __init__(self, recording: Recording, first: int, last: int, goes_on: bool = False) -> None:
        start = recording.checkpoints[recording.checkpoints.index_for(max(first - 1, 0))]
        super().__init__(recording.language, start.moment.number, last)
        self.since, self.has_arrived = start.moment.number, False
        self._last, self._goes_on, self._has_started = last, goes_on, False
        run_from(recording, start, self, len)

    def start(self, program: list[Step], machine: Machine) -> None:
        super().start(program, machine)
        if self._has_started:
            self.since = 0  # every segment starts as the first did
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


class _Visit(_Leg):
    """A leg that only describes its last step, and so needs no shadow before it."""

    follows_all = False

    def run_described(self, step: Step, machine: Machine) -> int | None:
        self.begin_shadow(machine, follows=True)
        return super().run_described(step, machine)


def clue_to(trace: Trace, number: int, where: int | str) -> Clue:
    """For a value that a step's moment shows: by its position, from 1 at the top, or its name."""
    state, recording = trace.moment(number).state, trace.recording
    value = state.variables[where] if isinstance(where, str) else state.values[where - 1]
    if not (number := min(number, recording.steps)):  # a failure shows the state before it
        height = state.depth - (where if isinstance(where, int) else 0)  # names come after those
        return Clue(Taken(value, -height - 1), 0)
    leg, tag = _Leg(recording, number, number), None
    if leg.has_arrived:
        shadow = leg.shadow
        tag = shadow.variables[where] if isinstance(where, str) else shadow.stack.peek(where)[0]
    return Clue(Taken(value, tag), leg.since)


class OriginSearch:
    """Going through it looks further and further back, and gives each step that it gets to."""

    def __init__(self, trace: Trace, clue: Clue) -> None:
        self._recording, self.clue = trace.recording, clue
        self.number: int | None = None  # of the step that made the value; 0 if the run did not
        self.origin: Origin | None = None
        self.older = ""  # where it came from, if the run did not make it
        self.took: list[Clue] = []

    def __iter__(self) -> Iterator[int]:
        (_, tag), since = self.clue
        while tag is not None and tag < 0 and since:
            yield since
            tag, since = self._further_back(tag, since)
        if tag is not None and tag < 0:
            self.number, self.older = 0, self._recording.older(tag)
        elif tag is not None and (visit := _Visit(self._recording, tag, tag)).has_arrived:
            self.number, self.origin = tag, visit.described[tag]
            self.took = [Clue(taken, tag - 1) for taken in self.origin.took]

    def _further_back(self, tag: int, since: int) -> tuple[Tag, int]:
        """A deep stack is slow to restore, so then several stretches are taken at once."""
        checkpoints = self._recording.checkpoints
        depth = checkpoints[checkpoints.index_for(since)].moment.state.depth
        leg = _Leg(self._recording, since - depth // VALUES_A_STEP, since, goes_on=True)
        return (leg.shadow.tag_of_older(tag), leg.since) if leg.has_arrived else (None, 0)
