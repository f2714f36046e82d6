"""A moment: the state, the output and the place after one step, as the player shows them."""

from collections import deque
from collections.abc import Sequence
from sys import getsizeof
from typing import NamedTuple

from esokernel.engine.bytecode.steps import Control, PushValue, Step
from esokernel.engine.errors import ProgramError
from esokernel.engine.grammar import BYTES_A_TOKEN
from esokernel.engine.language import Language
from esokernel.engine.machine import Machine
from esokernel.engine.source import Span
from esokernel.engine.values import Value, size_of
from esokernel.insight.explain import meaning_of, meaning_of_push
from esokernel.insight.summary import ROOM, Abridged, Summary, abridged, summarize
from esokernel.insight.trace.places import Frame, Place, Segment

STACK_ROWS = 10
OUTPUT_KEPT = 2_000
OUTPUT_END = slice(-OUTPUT_KEPT - 1, None)  # one more, to tell that there was more
BYTES_A_MOMENT = 1_000
BYTES_A_ROW = 300


class Moment(NamedTuple):
    """How things stood after step `number`. Step 0 is the start."""

    number: int
    state: Summary
    output: str = ""  # the end of what has been printed so far
    printed: int = 0  # how many characters of it this step printed
    step: Step | None = None
    site: Span | None = None
    place: Place | None = None
    frames: Sequence[Frame] = ()
    error: ProgramError | None = None

    def meaning(self, language: Language) -> str:
        if self.step and self.step.instruction and not isinstance(self.step, PushValue):
            return meaning_of(self.step.instruction)
        return self.name(language)

    def name(self, language: Language) -> str:
        if self.step is None:
            return "failure" if self.error else "start"
        if isinstance(self.step, PushValue):
            return meaning_of_push(language, self.step.value)
        return self.step.instruction.name if self.step.instruction else "label"

    def bytes(self) -> int:
        rows = len(self.state.values) + len(self.state.variables) + len(self.state.arrays)
        strings = sum(len(frame.steps) for frame in self.frames[1:]) * BYTES_A_TOKEN
        return BYTES_A_MOMENT + rows * BYTES_A_ROW + getsizeof(self.output) + strings


class MomentMaker:
    """Follows what a run prints, and describes a step that has just run."""

    def __init__(
        self, language: Language, output: str = "", writes: Sequence[tuple[int, str]] = ()
    ) -> None:
        self._language = language
        self._output = output
        self._abridged: dict[int, tuple[Value, Abridged]] = {}
        # Each step's number and text. They are joined only when asked for, since most never are.
        self.writes = deque(writes, maxlen=OUTPUT_KEPT + 1)

    def start(self, machine: Machine) -> Moment:
        return Moment(0, self._summary(machine))

    def moment(
        self, number: int, step: Step, site: Span, machine: Machine, segment: Segment
    ) -> Moment:
        output, printed = self.output_after(number)
        place, frames = segment.whereabouts(
            machine, isinstance(step, Control) and not machine.halted
        )
        return Moment(number, self._summary(machine), output, printed, step, site, place, frames)

    def output_after(self, number: int) -> tuple[str, int]:
        """The end of the output, and how much of it this step printed."""
        pieces, length, printed = [], 0, 0
        for writer, text in reversed(self.writes):
            pieces.append(text)
            length += len(text)
            printed += len(text) * (writer == number)
            if length > OUTPUT_KEPT:
                break
        if pieces:
            self._output = "".join([self._output, *reversed(pieces)])[OUTPUT_END]
            self.writes.clear()
        return self._output, min(printed, len(self._output))

    def _summary(self, machine: Machine) -> Summary:
        """A summary with large values abridged, each only once while it stays in view."""
        seen = summarize(
            self._language, machine.stack, machine.variables, machine.arrays, STACK_ROWS
        )
        known = self._abridged
        self._abridged = large = {
            id(value): known.get(id(value)) or (value, abridged(self._language, value))
            for value in seen.values
            if size_of(value) > ROOM
        }
        if not large:
            return seen
        return seen._replace(values=[large[id(v)][1] if id(v) in large else v for v in seen.values])
