"""Where a step stands in a program, and where a stretch of many steps has been."""

from collections.abc import Iterable
from functools import cached_property
from math import inf
from typing import NamedTuple

from esokernel.engine.bytecode.steps import Step
from esokernel.engine.machine import Caller, Machine, Program

FOOTPRINT_BITS = 1 << 16
INNER_FRAMES = 4


class Place(NamedTuple):
    calls: int  # how many strings deep
    string: str | None  # that is running as code
    position: int

    @property
    def bit(self) -> int:
        """Two instructions may share one, which only makes a search look further."""
        return (self.position + (0 if self.string is None else hash(self.string))) % FOOTPRINT_BITS


class Frame(NamedTuple):
    """Code that is running, or waiting for a string that it has called."""

    calls: int
    steps: list[Step]
    position: int
    offset: int = 0  # from a position to that of its place


class Extent(NamedTuple):
    """A loop's places, in the code that runs `calls` strings deep."""

    calls: int
    positions: range


class Segment:
    """One program of the run. There is only one, unless the dialect makes one of each line.

    Its places count on from those of the segments before it.
    """

    def __init__(self, program: Program, source: str, offset: int) -> None:
        self.program = program
        self.source = source
        self.offset = offset

    @cached_property
    def plain(self) -> Program:
        return plain(self.program)

    def place(self, machine: Machine) -> Place:
        """The place of the step that is about to run."""
        if calls := len(machine.callers):
            return Place(calls, machine.program.text, machine.position)
        return Place(0, None, self.offset + machine.position)

    def whereabouts(self, machine: Machine, has_called: bool) -> tuple[Place, list[Frame]]:
        """The place of the step that has just run, its outermost frame and its few innermost."""
        running: list[Caller | Machine] = [*machine.callers, machine]
        calls = len(running) - 1 - has_called
        frames = [Frame(0, self.program.steps, running[0].position, self.offset)]
        for depth in range(1, calls + 1)[-INNER_FRAMES:]:
            frames.append(Frame(depth, running[depth].program.steps, running[depth].position))
        string = running[calls].program.text if calls else None
        return Place(calls, string, frames[-1].offset + frames[-1].position), frames


def plain(program: Program) -> Program:
    """The program without the comparison of dialects, which would leave notes in the session."""
    return program._replace(runs=[step.run for step in program.steps])


class Footprint(NamedTuple):
    """Which instructions ran in a stretch, so that most searches can skip it without a replay."""

    bits: int = 0
    fewest_calls: float = inf
    lowest: float = inf  # of the positions at `fewest_calls`
    highest: float = -inf
    printed: bool = False

    @classmethod
    def of(cls, places: Iterable[Place], printed: bool) -> "Footprint":
        flags, outermost, calls = bytearray(FOOTPRINT_BITS // 8), [], inf
        for place in places:
            byte, bit = divmod(place.bit, 8)
            flags[byte] |= 1 << bit
            if place.calls < calls:
                outermost, calls = [place.position], place.calls
            elif place.calls == calls:
                outermost.append(place.position)
        lowest, highest = min(outermost, default=inf), max(outermost, default=-inf)
        return cls(int.from_bytes(flags, "little"), calls, lowest, highest, printed)

    def joined(self, other: "Footprint") -> "Footprint":
        calls = min(self.fewest_calls, other.fewest_calls)
        outermost = [each for each in (self, other) if each.fewest_calls == calls]
        lowest, highest = min(e.lowest for e in outermost), max(e.highest for e in outermost)
        printed = self.printed or other.printed
        return Footprint(self.bits | other.bits, calls, lowest, highest, printed)

    def may_have(self, place: Place) -> bool:
        return bool(self.bits >> place.bit & 1)

    def leaves(self, loop: Extent) -> bool:
        """Whether it has a step outside the loop, other than in a string that was called there."""
        if self.fewest_calls != loop.calls:
            return self.fewest_calls < loop.calls
        return self.lowest < loop.positions.start or self.highest >= loop.positions.stop
