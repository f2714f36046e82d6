"""Tracks how deep each stack was changed since the last snapshot, which can share the rest.

That follows from the least depth, and from how far below it an instruction can reach. A rotation
reaches the bottom, but it only slides the rest along.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from math import inf

from esokernel.engine.instructions import Instruction
from esokernel.engine.machine import Machine, Stack
from esokernel.engine.values import Value
from esokernel.insight.trace.chunks import Clean

# How far the steps that no watcher sees, such as the start of a loop, may reach into a stack.
UNSEEN_REACH = 16


@dataclass(slots=True)
class _Marks:
    least_depth: int
    # Where the stack's bottom is, and how low and high it has been, in places of the last snapshot.
    bottom: int = 0
    lowest_bottom: int = 0
    highest_bottom: int = 0


class DirtyTracker:
    """`depths` has the depth of each deep stack at the last snapshot, by the stack's id."""

    def __init__(self, depths: Mapping[int, int]) -> None:
        self._depths = depths
        self._marks: dict[int, _Marks] = {}
        self._reach: float = 0 if depths else inf

    def note_depths(self, stack: Stack | None, depths: Sequence[int], first: int) -> None:
        """The stack has been in use, and has had the depths from `first` on."""
        if marks := self._marks_of(stack):
            marks.least_depth = min(
                marks.least_depth, min(depths[first:], default=marks.least_depth)
            )

    def note_instruction(self, instruction: Instruction) -> Callable[[Machine], None] | None:
        """Note an instruction's reach. If that varies, returns what to call before each run."""
        if self._reach == inf:
            return None
        if instruction.rotates:
            return partial(self._note_rotation, instruction.rotates)
        if callable(instruction.reach):
            return partial(self._note_reach, instruction.operands, instruction.reach)
        reach = inf if instruction.reach is None else instruction.operands + instruction.reach
        self._reach = max(self._reach, reach)
        return None

    def _note_reach(self, operands: int, reach: Callable[[Value], int], machine: Machine) -> None:
        if machine.stack and (total := operands + reach(machine.stack[-1])) > self._reach:
            self._reach = total

    def _note_rotation(self, places: int, machine: Machine) -> None:
        if machine.probes:  # it may be undone
            self._reach = inf
        elif marks := self._marks.get(id(machine.stack)) or self._marks_of(machine.stack):
            marks.bottom = bottom = marks.bottom - places
            if bottom > marks.highest_bottom:
                marks.highest_bottom = bottom
            elif bottom < marks.lowest_bottom:
                marks.lowest_bottom = bottom

    def _marks_of(self, stack: Stack | None) -> _Marks | None:
        key = id(stack)
        if key in self._depths and key not in self._marks:
            self._marks[key] = _Marks(self._depths[key])
        return self._marks.get(key)

    def clean(self) -> dict[int, Clean]:
        """The unchanged part of each deep stack that has been in use, by the stack's id."""
        found = {}
        for key, marks in self._marks.items():
            stop = marks.lowest_bottom + marks.least_depth - self._reach - UNSEEN_REACH
            found[key] = Clean(marks.highest_bottom, int(max(stop, 0)), marks.bottom)
        return found
