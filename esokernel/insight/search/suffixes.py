"""Finds the suffixes that lead from a stack to the first example's goal. Most time goes here."""

from collections.abc import Callable, Hashable, Iterator

from esokernel.insight.search.interning import BYTES_A_PLACE, BYTES_AN_ENTRY, Handles
from esokernel.insight.search.moves import Moves
from esokernel.insight.search.space import Space
from esokernel.insight.search.transitions import Tables, Transitions


class Suffixes:
    def __init__(self, space: Space, tables: Tables, tick: Callable[[], None]) -> None:
        self._tables, self._tick = tables, tick
        self._interner, self._spelling, self._admits = space.interner, space.spelling, space.admits
        self._known: dict[Hashable, list[Moves]] = space.interner.new_cache()
        self._goal_depth = len(space.goal[0])
        self._most_popped = max((move.most_popped for move in space.moves), default=0)

    def to_goal(self, stack: Handles, weight: int, spare: int, too_light: int = 0) -> list[Moves]:
        """Those of this weight, whose first move is not `too_light`.

        Some that take more than `spare` bytes are left out.
        """
        if len(stack) - self._goal_depth > weight * self._most_popped:
            return []
        limit = min(spare, weight * self._spelling.greatest_rate) if weight > 1 else 0
        key = stack, weight, limit, too_light
        if (suffixes := self._known.get(key)) is not None:
            return suffixes
        suffixes = []
        for first, table in self._tables.items():
            if too_light < first == weight:
                suffixes += [(move,) for move in table.reaching_goal(stack)]
            elif too_light < first < weight:
                suffixes += self._through(table, stack, weight - first, spare)
        self._interner.charge(BYTES_AN_ENTRY * (1 + len(suffixes)) + BYTES_A_PLACE * len(stack))
        self._known[key] = suffixes
        return suffixes

    def follow(self, suffix: Moves, stack: Handles) -> Handles | None:
        for move in suffix:
            if (after := self._tables[move.weight].apply(move, stack)) is None:
                return None
            stack = after
        return stack

    def _through(
        self, table: Transitions, stack: Handles, rest: int, spare: int
    ) -> Iterator[Moves]:
        admits, spare = self._admits, spare - self._spelling.least_gap
        largest = spare - rest * self._spelling.least_rate
        if table.least_size > largest:
            return
        self._tick()
        for move, after in zip(table.moves, table.row(stack), strict=True):
            if after is not None and move.size <= largest and (not admits or admits(after)):
                for suffix in self.to_goal(after, rest, spare - move.size):
                    yield move, *suffix
