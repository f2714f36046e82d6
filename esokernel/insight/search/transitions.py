"""The transition table: the stack that each of a set of moves leads to from a given one.

Most moves touch only the top few values, their window. What they make of one is cached.
"""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import NamedTuple, TypeAlias

from esokernel.insight.search.apply import Applier
from esokernel.insight.search.goal_test import GoalTest
from esokernel.insight.search.interning import BYTES_AN_ENTRY, Handles
from esokernel.insight.search.moves import Move
from esokernel.insight.search.space import Space

BYTES_A_RESULT = 40


class _WidthGroup(NamedTuple):
    """Moves with windows of one size."""

    width: int | None
    appliers: list[Applier]
    results: dict[Handles, list[Handles | None]]  # by window


class Transitions:
    def __init__(self, moves: Sequence[Move], space: Space) -> None:
        interner = space.interner
        self.moves = sorted(moves, key=lambda move: (move.width is None, move.width))
        self.least_size = min(move.size for move in moves)
        members = [(move, space.applier_for(move)) for move in self.moves]
        self.reaching_goal = GoalTest(members, space.goal[0], interner.goes_by_equality).moves
        self._appliers = {move.code: (move.width, run) for move, run in members}
        self._interner = interner
        self._groups = [
            _WidthGroup(width, [run for _, run in group], interner.new_cache())
            for width, group in groupby(members, lambda member: member[0].width)
        ]

    def row(self, stack: Handles) -> list[Handles | None]:
        """For each move in turn, the stack that it leaves, or None if it fails."""
        row: list[Handles | None] = []
        for width, appliers, known in self._groups:
            if width is None:
                row += [run(stack) for run in appliers]
                continue
            cut = max(len(stack) - width, 0)
            below, window = stack[:cut], stack[cut:]
            if (results := known.get(window)) is None:
                results = known[window] = [run(window) for run in appliers]
                self._interner.charge(BYTES_AN_ENTRY + len(results) * BYTES_A_RESULT)
            row += [None if result is None else below + result for result in results]
        return row

    def apply(self, move: Move, stack: Handles) -> Handles | None:
        """One entry of a row."""
        width, run = self._appliers[move.code]
        cut = 0 if width is None else max(len(stack) - width, 0)
        result = run(stack[cut:])
        return None if result is None else stack[:cut] + result


Tables: TypeAlias = Mapping[int, Transitions]  # by the weight of their moves
