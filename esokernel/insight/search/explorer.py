"""Tries all candidates, the lightest first.

A state is a stack for each example. The states that light candidates reach are stored, each with
its shortest code only. A candidate's last moves are tried on the first example alone, and without
storing anything. That is where nearly all the work lies, and it goes on when memory is full.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import takewhile
from math import ceil, floor
from operator import is_
from typing import Any, NamedTuple, TypeAlias

from esokernel.engine.limits import MEGABYTE
from esokernel.insight.search.catalogue import BYTES_AN_ENTRY, Catalogue, Stack
from esokernel.insight.search.findings import UNBOUNDED, Findings
from esokernel.insight.search.moves import Move, Path, Spelling
from esokernel.insight.search.running import Runner
from esokernel.insight.search.table import Table

STORED_BYTES = 100 * MEGABYTE
BYTES_A_STATE = 300
BYTES_A_STACK = 100
BYTES_A_PLACE = 8

State: TypeAlias = tuple[Stack, ...]
Level: TypeAlias = dict[State, tuple[int, Path]]  # with the size and the moves of its code


class Space(NamedTuple):
    """Where to search, and for what."""

    start: State
    goal: State
    moves: Sequence[Move]
    runner_for: Callable[[Move], Runner]
    catalogue: Catalogue
    spelling: Spelling
    unstored: int  # the weight of the last moves
    admits: Callable[[Stack], bool] | None = None  # whether to go on from a first example's stack


class Explorer:
    """`tick` is called often. It ends the search by raising."""

    def __init__(self, space: Space, findings: Findings, tick: Callable[[], None]) -> None:
        self.weight = -1  # every candidate up to this has been tried
        self._space, self._findings, self._tick = space, findings, tick
        self._tables = {
            weight: Table(
                [move for move in space.moves if move.weight == weight],
                space.runner_for,
                space.catalogue,
                space.goal[0],
            )
            for weight in sorted({move.weight for move in space.moves})
        }
        self._heaviest = max(self._tables, default=1)
        self._distinct_goals = len(set(space.goal))
        self._familiar_types = {type(item.value) for item in space.start[0] + space.goal[0]}
        self._levels: list[Level] = [{space.start: (0, ())}]  # by weight
        self._scores = {space.start: 0, space.goal: -1}
        self._room = STORED_BYTES
        self._routes: dict[Hashable, list[Path]] = space.catalogue.new_cache()
        gap, edges = space.spelling.gap, {move.edges for move in space.moves}
        self._sticky = {left for left in edges if any(gap(left, right) for right in edges)}
        self._costs: dict[tuple[str, int], list[int]] = {}
        self._least_gap = min((len(gap(a, b)) for a in edges for b in edges), default=0)
        # In bytes for each unit of weight.
        rates = [(move.size + self._least_gap) / move.weight for move in space.moves] or [1]
        self._least_rate, self._greatest_rate = floor(min(rates)), ceil(max(rates))

    @property
    def complete_bytes(self) -> int:
        """Every candidate up to this size has been tried, or is too long to matter."""
        if not any(self._levels[-self._heaviest :]):
            return self._findings.longest
        untried = (self.weight + 1) * self._least_rate - self._least_gap
        return min(untried - 1, self._findings.longest)

    def deepen(self) -> None:
        """Try the candidates of the next weight."""
        space, weight = self._space, self.weight + 1
        if weight == 0 and space.start == space.goal:
            self._findings.offer("")
        if len(self._levels) <= weight - space.unstored and self._room > 0:
            self._store_level()
        last = len(self._levels) - 1
        for stored in range(last, max(last - self._heaviest, -1), -1):
            rest = weight - stored
            for state, (size, path) in self._levels[stored].items():
                spare = self._findings.longest - size + (0 if path else self._least_gap)
                if rest * self._least_rate <= spare:
                    self._tick()
                    for route in self._routes_from(state[0], rest, spare, last - stored):
                        self._try(state, size, path, route)
        self.weight = weight

    def _store_level(self) -> None:
        catalogue, level = self._space.catalogue, Level()
        for weight, table in self._tables.items():
            earlier = self._levels[-weight] if weight <= len(self._levels) else {}
            for state, (size, path) in earlier.items():
                if size + table.least_size + self._least_rate <= self._findings.longest:
                    self._tick()
                    self._room += catalogue.value_bytes
                    self._store_successors(level, table, state, size, path)
                    self._room -= catalogue.value_bytes
                    if self._room <= 0:
                        for dropped in level:
                            del self._scores[dropped]
                        return
        self._levels.append(dict(sorted(level.items(), key=lambda entry: self._distance(entry[0]))))

    def _distance(self, state: State) -> int:
        """A guess, by which answers come early in a level that there is no time to finish."""
        stack, goal = state[0], self._space.goal[0]
        alike = sum(takewhile(bool, map(is_, stack, goal)))
        strange = sum(type(item.value) not in self._familiar_types for item in stack)
        return len(stack) + len(goal) - 2 * alike + 2 * strange

    def _store_successors(
        self, level: Level, table: Table, state: State, size: int, path: Path
    ) -> None:
        scores, spare = self._scores, self._findings.longest - size - self._least_rate
        successors: Iterator[Any] = zip(*map(table.row, state), strict=True)
        for move, cost, after in zip(table.moves, self._costs_after(path, table), successors):  # noqa: B905
            if cost > spare or None in after:
                continue
            score = self._score(size + cost, move)
            if score < scores.get(after, UNBOUNDED) and self._has_prospects(after):
                scores[after], level[after] = score, (size + cost, (*path, move))
                places = sum(map(len, after)) * BYTES_A_PLACE
                self._room -= BYTES_A_STATE + len(after) * BYTES_A_STACK + places

    def _has_prospects(self, state: State) -> bool:
        """Examples whose stacks have become the same can never be told apart again."""
        admits = self._space.admits
        return len(set(state)) >= self._distinct_goals and (not admits or admits(state[0]))

    def _score(self, size: int, last: Move) -> int:
        """Of two codes of one size, the better is that which no separator need follow."""
        return 2 * size + (last.edges in self._sticky)

    def _cost(self, path: Path, move: Move) -> int:
        return move.size + len(self._space.spelling.gap(path[-1].edges if path else "", move.edges))

    def _costs_after(self, path: Path, table: Table) -> list[int]:
        key = path[-1].edges if path else "", table.moves[0].weight
        if key not in self._costs:
            self._costs[key] = [self._cost(path, move) for move in table.moves]
        return self._costs[key]

    def _routes_from(self, stack: Stack, weight: int, spare: int, stored: int = 0) -> list[Path]:
        """The ways of this weight to the first goal, but for some of more than `spare` bytes.

        A first move that weighs no more than `stored` is left out: where it leads is stored.
        """
        key = stack, weight, min(spare, weight * self._greatest_rate) if weight > 1 else 0, stored
        if (routes := self._routes.get(key)) is not None:
            return routes
        routes = []
        for first, table in self._tables.items():
            if stored < first == weight:
                routes += [(move,) for move in table.finishing(stack)]
            elif stored < first < weight:
                routes += self._routes_through(table, stack, weight - first, spare)
        self._space.catalogue.charge(
            BYTES_AN_ENTRY * (1 + len(routes)) + len(stack) * BYTES_A_PLACE
        )
        self._routes[key] = routes
        return routes

    def _routes_through(self, table: Table, stack: Stack, rest: int, spare: int) -> Iterator[Path]:
        admits, spare = self._space.admits, spare - self._least_gap
        largest = spare - rest * self._least_rate
        if table.least_size > largest:
            return
        self._tick()
        for move, after in zip(table.moves, table.row(stack), strict=True):
            if after is None or move.size > largest or after == stack:
                continue
            if not admits or admits(after):
                for route in self._routes_from(after, rest, spare - move.size):
                    yield move, *route

    def _try(self, state: State, size: int, path: Path, route: Path) -> None:
        """Offer a candidate that fits the first example, if it fits the others with no detour."""
        self._tick()
        after: Any = state
        for move in route:
            if after is not state and self._scores.get(after, UNBOUNDED) <= self._score(
                size, path[-1]
            ):
                return
            size, path = size + self._cost(path, move), (*path, move)
            if size > self._findings.longest:
                return
            after = self._tables[move.weight].apply(move, after)
            if after is None:
                return
        if after == self._space.goal:
            self._findings.offer(self._space.spelling.code(path))
