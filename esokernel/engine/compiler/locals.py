"""The values that one way through a loop keeps in Python's locals."""

from collections.abc import Callable
from copy import copy
from typing import NamedTuple, Self

from esokernel.engine.compiler.code import Names, Suite
from esokernel.engine.compiler.symbols import Contents, Symbol
from esokernel.engine.kinds import Kind, integers, kind_of
from esokernel.engine.values import LIST, Elements, List, Value, elements_of

Place = int | str  # a slot, counted from the bottom, or a cell
LONGEST_LIST_INSPECTED = 16


class OpenProbe(NamedTuple):
    reach: int | None
    saved: list[Symbol]


class Locals:
    """`slots` are the top of the stack. `cells` are other values, by the target they belong in."""

    def __init__(self, suite: Suite, names: Names, every_value: Kind) -> None:
        self.suite = suite
        self.names = names
        self.every_value = every_value
        self.slots: list[Symbol] = []
        self.cells: dict[str, Symbol] = {}
        self.probes: list[OpenProbe] = []  # those that the machine has not been told about

    def continued_in(self, suite: Suite) -> Self:
        twin = copy(self)
        twin.suite, twin.slots, twin.cells = suite, list(self.slots), dict(self.cells)
        twin.probes = [OpenProbe(reach, list(saved)) for reach, saved in self.probes]
        return twin

    def fork(self, header: str) -> Self:
        return self.continued_in(self.suite.open(header))

    def places(self) -> dict[Place, Symbol]:
        return {**dict(enumerate(self.slots)), **self.cells}  # type: ignore[dict-item]

    def put(self, place: Place, symbol: Symbol) -> None:
        if isinstance(place, int):
            self.slots[place] = symbol
        else:
            self.cells[place] = symbol

    def top(self, count: int) -> list[Symbol]:
        return self.slots[len(self.slots) - count :]

    def drop(self, count: int) -> None:
        del self.slots[len(self.slots) - count :]

    def constant(self, value: Value) -> Symbol:
        symbol = Symbol(self.names.constant(value), kind_of(value), value)
        is_short_list = type(value) is List and len(value) <= LONGEST_LIST_INSPECTED
        if is_short_list and (elements := elements_of(value)):
            return symbol._replace(contents=Contents(self.names.constant(list(value)), elements))
        return symbol

    def assign(self, code: str, kind: Kind) -> Symbol:
        name = self.names.fresh()
        self.suite.add(f"{name} = {code}")
        return Symbol(name, kind)

    def evaluated(self, symbol: Symbol) -> Symbol:
        """Compute an expression now, so that using it twice does not compute it twice."""
        if not symbol.is_expression:
            return symbol
        named = self.assign(symbol.code, symbol.kind)._replace(contents=symbol.contents)
        self._rewrite(lambda other: named if other.code == symbol.code else other)
        return named

    def readable(self, symbol: Symbol) -> Symbol:
        """As `evaluated`, but a list whose contents are at hand is not made yet."""
        return symbol if symbol.contents else self.evaluated(symbol)

    def list_of(self, name: str, elements: Elements) -> Symbol:
        """The `List` for the plain list of that name."""
        code = f"{self.names.constant(elements.make)}({name})"
        return Symbol(code, LIST, contents=Contents(name, elements))

    def evaluate_slots(self) -> None:
        for index in range(len(self.slots)):
            self.evaluated(self.slots[index])

    def narrow(self, symbol: Symbol, kind: Kind) -> Symbol:
        narrowed = symbol._replace(kind=kind)
        self._rewrite(lambda other: narrowed if other.code == symbol.code else other)
        return narrowed

    def assume(self, condition: str, holds: bool) -> None:
        """Learn from the way that a branch went."""

        def learn(symbol: Symbol) -> Symbol:
            types, low, high = symbol.kind
            if symbol.truth != condition or types != {int} or not low <= 0 <= high or low == high:
                return symbol
            if symbol.condition:
                return self.constant(int(holds))
            kind = integers(low or 1, high or -1) if holds else integers(0, 0)
            return symbol._replace(kind=kind)

        self._rewrite(learn)

    def _rewrite(self, change: Callable[[Symbol], Symbol]) -> None:
        for symbols in (self.slots, *(probe.saved for probe in self.probes)):
            symbols[:] = map(change, symbols)
        self.cells = {target: change(symbol) for target, symbol in self.cells.items()}
