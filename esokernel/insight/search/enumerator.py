"""Enumerates all candidates, the lightest first.

A candidate is a prefix from the frontier, and then a suffix. Suffixes take no lasting memory, so
when the frontier is full, the search goes on with longer suffixes.
"""

from collections.abc import Callable, Iterator
from typing import Any

from esokernel.insight.search.findings import Findings
from esokernel.insight.search.frontier import Frontier
from esokernel.insight.search.moves import Moves
from esokernel.insight.search.space import Space, Stacks
from esokernel.insight.search.suffixes import Suffixes
from esokernel.insight.search.transitions import Transitions


class Enumerator:
    """`tick` is called often. It ends the search by raising."""

    def __init__(self, space: Space, findings: Findings, tick: Callable[[], None]) -> None:
        self.weight = -1  # every candidate up to this has been tried
        self._space, self._findings, self._tick = space, findings, tick
        weights = sorted({move.weight for move in space.moves})
        tables = {w: Transitions([m for m in space.moves if m.weight == w], space) for w in weights}
        self._heaviest = max(weights, default=1)
        self._frontier = Frontier(space, tables, tick)
        self._suffixes = Suffixes(space, tables, tick)

    @property
    def _longest(self) -> int:
        return self._findings.longest_safe if self._space.is_for_safety else self._findings.longest

    @property
    def complete_bytes(self) -> int:
        """Every candidate up to this size has been tried."""
        if not any(self._frontier.by_weight[-self._heaviest :]):
            return self._longest
        spelling = self._space.spelling
        untried = (self.weight + 1) * spelling.least_rate - spelling.least_gap
        return min(untried - 1, self._longest)

    def run(self) -> Iterator[None]:
        """Yields often, so that two enumerators can take turns."""
        while self.complete_bytes < self._longest:
            self._tick()
            yield from self._try_weight(self.weight + 1)
            self.weight += 1
            yield

    def _try_weight(self, weight: int) -> Iterator[None]:
        space, levels = self._space, self._frontier.by_weight
        if weight == 0 and space.start == space.goal:
            self._findings.offer("")
            self._findings.want_only_the_shortest()
        if len(levels) <= weight - space.unstored:
            self._frontier.grow(self._longest - space.spelling.least_rate)
        # From a level before the last, only a heavy move leads beyond what is stored.
        for behind, level in enumerate(levels[: -self._heaviest - 1 : -1]):
            rest = weight - (len(levels) - 1 - behind)
            for state, (size, prefix) in level.items():
                spare = self._longest - size + (0 if prefix else space.spelling.least_gap)
                if rest * space.spelling.least_rate <= spare:
                    self._tick()
                    for suffix in self._suffixes.to_goal(state[0], rest, spare, too_light=behind):
                        self._try(state, size, prefix, suffix)
                    yield

    def _try(self, state: Stacks, size: int, prefix: Moves, suffix: Moves) -> None:
        """Offer a candidate that fits the first example, if it fits the others with no detour."""
        self._tick()
        follow, spelling = self._suffixes.follow, self._space.spelling
        for stack, goal in zip(state[1:], self._space.goal[1:], strict=True):
            if follow(suffix, stack) != goal:
                return
        for taken, move in enumerate(suffix, 1):
            size, prefix = size + spelling.cost(prefix, move), (*prefix, move)
            passed: Any = tuple(follow(suffix[:taken], stack) for stack in state)
            if taken < len(suffix) and self._frontier.has_better(passed, size, move):
                return
        if size <= self._longest:
            self._findings.offer(spelling.code(prefix))
