"""Tries all candidates, the lightest first.

A candidate is the code of a stored state, and then a route from there. Routes take no lasting
memory, so when no more states can be stored, the search goes on with longer routes.
"""

from collections.abc import Callable
from typing import Any

from esokernel.insight.search.findings import Findings
from esokernel.insight.search.levels import Levels
from esokernel.insight.search.moves import Path
from esokernel.insight.search.routes import Routes
from esokernel.insight.search.space import Space, State
from esokernel.insight.search.table import Table


class Explorer:
    """`tick` is called often. It ends the search by raising."""

    def __init__(self, space: Space, findings: Findings, tick: Callable[[], None]) -> None:
        self.weight = -1  # every candidate up to this has been tried
        self._space, self._findings, self._tick = space, findings, tick
        weights = sorted({move.weight for move in space.moves})
        tables = {w: Table([m for m in space.moves if m.weight == w], space) for w in weights}
        self._heaviest = max(weights, default=1)
        self._levels = Levels(space, tables, tick)
        self._routes = Routes(space, tables, tick)

    @property
    def complete_bytes(self) -> int:
        """Every candidate up to this size has been tried."""
        if not any(self._levels.by_weight[-self._heaviest :]):
            return self._findings.longest
        spelling = self._space.spelling
        untried = (self.weight + 1) * spelling.least_rate - spelling.least_gap
        return min(untried - 1, self._findings.longest)

    @property
    def is_done(self) -> bool:
        return self.complete_bytes == self._findings.longest

    def deepen(self) -> None:
        """Try the candidates of the next weight."""
        space, findings, levels = self._space, self._findings, self._levels.by_weight
        weight = self.weight + 1
        if weight == 0 and space.start == space.goal:
            findings.offer("")
            findings.want_only_the_shortest()
        if len(levels) <= weight - space.unstored:
            self._levels.grow(findings.longest - space.spelling.least_rate)
        # From a level before the last, only a heavy move leads beyond what is stored.
        for behind, level in enumerate(levels[: -self._heaviest - 1 : -1]):
            rest = weight - (len(levels) - 1 - behind)
            for state, (size, path) in level.items():
                spare = findings.longest - size + (0 if path else space.spelling.least_gap)
                if rest * space.spelling.least_rate <= spare:
                    self._tick()
                    for route in self._routes.to_goal(state[0], rest, spare, too_light=behind):
                        self._try(state, size, path, route)
        self.weight = weight

    def _try(self, state: State, size: int, path: Path, route: Path) -> None:
        """Offer a candidate that fits the first example, if it fits the others with no detour."""
        self._tick()
        follow, spelling = self._routes.follow, self._space.spelling
        for stack, goal in zip(state[1:], self._space.goal[1:], strict=True):
            if follow(route, stack) != goal:
                return
        for taken, move in enumerate(route, 1):
            size, path = size + spelling.cost(path, move), (*path, move)
            passed: Any = tuple(follow(route[:taken], stack) for stack in state)
            if taken < len(route) and self._levels.has_better(passed, size, move):
                return
        if size <= self._findings.longest:
            self._findings.offer(spelling.code(path))
