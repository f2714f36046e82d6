"""The frontier: the stacks that short prefixes leave, by weight, each with its best code only."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import takewhile
from operator import is_
from typing import Any, TypeAlias

from esokernel.engine.limits import MEGABYTE, paced
from esokernel.insight.search.findings import UNBOUNDED
from esokernel.insight.search.interning import BYTES_A_PLACE, Handles
from esokernel.insight.search.moves import Move, Moves
from esokernel.insight.search.space import Space, Stacks
from esokernel.insight.search.spelling import ending
from esokernel.insight.search.transitions import Tables, Transitions

STORED_BYTES = 100 * MEGABYTE
BYTES_A_STATE = 300
BYTES_A_STACK = 100

Level: TypeAlias = dict[Stacks, tuple[int, Moves]]  # with the size and the moves of its code


class Frontier:
    """A level holds the prefixes of one weight."""

    def __init__(self, space: Space, tables: Tables, tick: Callable[[], None]) -> None:
        self.by_weight: list[Level] = [{space.start: (0, ())}]
        self._space, self._tables, self._tick = space, tables, tick
        self._scores = {space.start: 0, space.goal: -1}  # to go on from the goal is a detour
        self._room = STORED_BYTES
        self._costs: dict[tuple[str, Transitions], list[int]] = {}
        self._distinct_goals = len(set(space.goal))
        self._familiar_types = {type(handle.value) for handle in space.start[0] + space.goal[0]}

    def has_better(self, state: Stacks, size: int, last: Move) -> bool:
        """Whether some stored code for the state is at least as good as this."""
        return self._scores.get(state, UNBOUNDED) <= self._space.spelling.score(size, last)

    def grow(self, longest: int) -> None:
        """Add a level, if memory allows. No code in it is of more than `longest` bytes."""
        interner, level = self._space.interner, Level()
        for weight, table in self._tables.items():
            earlier = self.by_weight[-weight] if weight <= len(self.by_weight) else {}
            for state, (size, prefix) in earlier.items():
                if self._room <= 0:
                    for dropped in level:
                        del self._scores[dropped]
                    return
                if size + table.least_size <= longest:
                    self._tick()
                    held = interner.value_bytes
                    self._store(level, self._successors(table, state, size, prefix, longest))
                    self._room -= interner.value_bytes - held
        self.by_weight.append(self._likeliest_first(level))

    def _successors(
        self, table: Transitions, state: Stacks, size: int, prefix: Moves, longest: int
    ) -> Iterator[tuple[Stacks, int, Moves]]:
        if (key := (ending(prefix), table)) not in self._costs:
            self._costs[key] = [self._space.spelling.cost(prefix, move) for move in table.moves]
        states: Iterator[Any] = zip(*map(table.row, state), strict=True)
        for move, cost, after in zip(table.moves, self._costs[key], states, strict=True):
            if size + cost > longest or None in after or self.has_better(after, size + cost, move):
                continue
            if self._has_prospects(after):
                yield after, size + cost, (*prefix, move)

    def _store(self, level: Level, entries: Iterator[tuple[Stacks, int, Moves]]) -> None:
        for state, size, prefix in entries:
            level[state] = size, prefix
            self._scores[state] = self._space.spelling.score(size, prefix[-1])
            places = sum(map(len, state))
            self._room -= BYTES_A_STATE + BYTES_A_STACK * len(state) + BYTES_A_PLACE * places

    def _has_prospects(self, state: Stacks) -> bool:
        """Examples whose stacks have become the same can never be told apart again."""
        admits = self._space.admits
        return len(set(state)) >= self._distinct_goals and (not admits or admits(state[0]))

    def _likeliest_first(self, level: Level) -> Level:
        """So that answers come early in a level that there is no time to finish."""
        by_distance: dict[int, Level] = defaultdict(dict)
        for state, entry in paced(level.items()):
            by_distance[self._distance(state[0])][state] = entry
        return {s: entry for _, part in sorted(by_distance.items()) for s, entry in part.items()}

    def _distance(self, stack: Handles) -> int:
        goal = self._space.goal[0]
        alike = sum(takewhile(bool, map(is_, stack, goal)))
        strange = sum(type(handle.value) not in self._familiar_types for handle in stack)
        return len(stack) + len(goal) - 2 * alike + 2 * strange
