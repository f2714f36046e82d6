"""Where each of a set of moves leads from a stack.

Most moves touch only the top few values, their window. What they make of one is worked out once.
"""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from esokernel.insight.search.catalogue import BYTES_AN_ENTRY, Stack
from esokernel.insight.search.finishing import Finisher
from esokernel.insight.search.moves import Move
from esokernel.insight.search.running import Runner
from esokernel.insight.search.space import Space

BYTES_A_RESULT = 40


class _Group(NamedTuple):
    """Moves with windows of one size."""

    width: int | None
    runners: list[Runner]
    results: dict[Stack, list[Stack | None]]  # by window


class Table:
    def __init__(self, moves: Sequence[Move], space: Space) -> None:
        catalogue = space.catalogue
        self.moves = sorted(moves, key=lambda move: (move.width is None, move.width))
        self.least_size = min(move.size for move in moves)
        members = [(move, space.runner_for(move)) for move in self.moves]
        self.finishing = Finisher(members, space.goal[0], catalogue.goes_by_equality).moves
        self._runners = {move.code: (move.width, run) for move, run in members}
        self._catalogue = catalogue
        self._groups = [
            _Group(width, [run for _, run in group], catalogue.new_cache())
            for width, group in groupby(members, lambda member: member[0].width)
        ]

    def row(self, stack: Stack) -> list[Stack | None]:
        """For each move in turn, the stack that it leaves, or None if it fails."""
        row: list[Stack | None] = []
        for width, runners, known in self._groups:
            if width is None:
                row += [run(stack) for run in runners]
                continue
            cut = max(len(stack) - width, 0)
            below, window = stack[:cut], stack[cut:]
            if (results := known.get(window)) is None:
                results = known[window] = [run(window) for run in runners]
                self._catalogue.charge(BYTES_AN_ENTRY + len(results) * BYTES_A_RESULT)
            row += [None if result is None else below + result for result in results]
        return row

    def apply(self, move: Move, stack: Stack) -> Stack | None:
        """One entry of a row."""
        width, run = self._runners[move.code]
        cut = 0 if width is None else max(len(stack) - width, 0)
        result = run(stack[cut:])
        return None if result is None else stack[:cut] + result
