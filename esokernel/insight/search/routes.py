"""Tries a candidate's last moves, on the first example alone. Nearly all the work lies here."""

from collections.abc import Callable, Hashable, Iterator, Mapping

from esokernel.insight.search.catalogue import BYTES_A_PLACE, BYTES_AN_ENTRY, Stack
from esokernel.insight.search.moves import Path
from esokernel.insight.search.space import Space
from esokernel.insight.search.table import Table


class Routes:
    """`tables` has the moves by their weight."""

    def __init__(self, space: Space, tables: Mapping[int, Table], tick: Callable[[], None]) -> None:
        self._tables, self._tick = tables, tick
        self._catalogue, self._spelling, self._admits = (
            space.catalogue,
            space.spelling,
            space.admits,
        )
        self._known: dict[Hashable, list[Path]] = space.catalogue.new_cache()

    def to_goal(self, stack: Stack, weight: int, spare: int, too_light: int = 0) -> list[Path]:
        """Those of this weight, whose first move is not `too_light`.

        Some that take more than `spare` bytes are left out.
        """
        limit = min(spare, weight * self._spelling.greatest_rate) if weight > 1 else 0
        key = stack, weight, limit, too_light
        if (routes := self._known.get(key)) is not None:
            return routes
        routes = []
        for first, table in self._tables.items():
            if too_light < first == weight:
                routes += [(move,) for move in table.finishing(stack)]
            elif too_light < first < weight:
                routes += self._through(table, stack, weight - first, spare)
        self._catalogue.charge(BYTES_AN_ENTRY * (1 + len(routes)) + BYTES_A_PLACE * len(stack))
        self._known[key] = routes
        return routes

    def follow(self, route: Path, stack: Stack) -> Stack | None:
        for move in route:
            if (after := self._tables[move.weight].apply(move, stack)) is None:
                return None
            stack = after
        return stack

    def _through(self, table: Table, stack: Stack, rest: int, spare: int) -> Iterator[Path]:
        admits, spare = self._admits, spare - self._spelling.least_gap
        largest = spare - rest * self._spelling.least_rate
        if table.least_size > largest:
            return
        self._tick()
        for move, after in zip(table.moves, table.row(stack), strict=True):
            if after is not None and move.size <= largest and (not admits or admits(after)):
                for route in self.to_goal(after, rest, spare - move.size):
                    yield move, *route
