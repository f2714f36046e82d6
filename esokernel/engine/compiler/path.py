"""One way through a loop: the values that it keeps in locals, and the code written for it."""

from collections.abc import Callable, Iterable
from copy import copy
from typing import NamedTuple

from esokernel.engine.compiler.code import Names, Suite
from esokernel.engine.kinds import ANY, BIT, Kind, integers, kind_of
from esokernel.engine.values import Value

UNKNOWN = object()
Place = int | str  # a slot, counted from the bottom, or a cell


class Symbol(NamedTuple):
    """A value, as Python code. An expression here can neither fail nor change anything."""

    code: str
    kind: Kind
    literal: Value = UNKNOWN
    condition: str | None = None  # for a 1 or a 0: what makes it 1

    @property
    def constant(self) -> Value:
        if self.kind.low == self.kind.high and self.kind.types == {int}:
            return int(self.kind.low)
        return self.literal

    @property
    def truth(self) -> str:
        return self.condition or self.code

    @property
    def is_expression(self) -> bool:
        return self.literal is UNKNOWN and not self.code.isidentifier()


def flag(condition: str) -> Symbol:
    return Symbol(f"(1 if {condition} else 0)", BIT, condition=condition)


class PathEnds(Exception):
    """The path has handed over to the evaluator for good."""


class OpenProbe(NamedTuple):
    reach: int | None
    saved: list[Symbol]


class Path:
    """The stack is the machine's real one with `slots` on top of it.

    `cells` are other values held in locals, by the Python target that they belong in.
    """

    def __init__(self, suite: Suite, names: Names, every_value: Kind) -> None:
        self.suite = suite
        self.names = names
        self.every_value = every_value
        self.slots: list[Symbol] = []
        self.cells: dict[str, Symbol] = {}
        self.probes: list[OpenProbe] = []  # those that the machine has not been told about
        self.whole_stack = False  # the real stack is known to be empty
        self.has_spilled = False
        self.has_loaded = False

    def continued_in(self, suite: Suite) -> "Path":
        path = copy(self)
        path.suite, path.slots, path.cells = suite, list(self.slots), dict(self.cells)
        path.probes = [OpenProbe(reach, list(saved)) for reach, saved in self.probes]
        return path

    def fork(self, header: str) -> "Path":
        return self.continued_in(self.suite.open(header))

    def places(self) -> dict[Place, Symbol]:
        return {**dict(enumerate(self.slots)), **self.cells}  # type: ignore[dict-item]

    def put(self, place: Place, symbol: Symbol) -> None:
        if isinstance(place, int):
            self.slots[place] = symbol
        else:
            self.cells[place] = symbol

    def constant(self, value: Value) -> Symbol:
        return Symbol(self.names.constant(value), kind_of(value), value)

    def assign(self, code: str, kind: Kind) -> Symbol:
        name = self.names.fresh()
        self.suite.add(f"{name} = {code}")
        return Symbol(name, kind)

    def evaluated(self, symbol: Symbol) -> Symbol:
        """Compute an expression now, so that using it twice does not compute it twice."""
        if not symbol.is_expression:
            return symbol
        named = self.assign(symbol.code, symbol.kind)
        self.rewrite(lambda other: named if other.code == symbol.code else other)
        return named

    def evaluate_slots(self) -> None:
        for index in range(len(self.slots)):
            self.evaluated(self.slots[index])

    def rewrite(self, change: Callable[[Symbol], Symbol]) -> None:
        for symbols in (self.slots, *(probe.saved for probe in self.probes)):
            symbols[:] = map(change, symbols)
        self.cells = {target: change(symbol) for target, symbol in self.cells.items()}

    def narrow(self, symbol: Symbol, kind: Kind) -> Symbol:
        narrowed = symbol._replace(kind=kind)
        self.rewrite(lambda other: narrowed if other.code == symbol.code else other)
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

        self.rewrite(learn)

    def top(self, count: int) -> list[Symbol]:
        return self.slots[len(self.slots) - count :]

    def drop(self, count: int) -> None:
        del self.slots[len(self.slots) - count :]

    def load(self, count: int, position: int) -> None:
        """Have at least `count` slots. A stack that is too short is the evaluator's business."""
        missing = count - len(self.slots)
        if missing <= 0:
            return
        if self.whole_stack:
            self.leave(position)
            raise PathEnds
        self.leave_if("not stack" if missing == 1 else f"len(stack) < {missing}", position)
        self.pop_into_slots([self.every_value] * missing)

    def pop_into_slots(self, kinds: list[Kind]) -> None:
        for kind in reversed(kinds):
            symbol = self.assign("stack.pop()", kind)
            for symbols in (self.slots, *(probe.saved for probe in self.probes)):
                symbols.insert(0, symbol)
            self.has_loaded = True

    def spill(self, keep: int = 0) -> None:
        """Move all but the top `keep` slots to the real stack."""
        self.publish_probes()
        cut = len(self.slots) - keep
        self._push(self.slots[:cut])
        del self.slots[:cut]

    def publish_probes(self) -> None:
        """Tell the machine about the probes that so far ran in locals alone."""
        for reach, saved in self.probes:
            self._push(saved)
            self.suite.add(f"machine.begin_probe({self.names.constant(reach)})")
            for _ in saved:
                self.suite.add("stack.pop()")
        self.probes = []

    def _push(self, symbols: Iterable[Symbol]) -> None:
        for symbol in symbols:
            self.suite.add(f"stack.append({symbol.code})")
            self.whole_stack, self.has_spilled = False, True

    def store_cell(self, target: str) -> None:
        symbol = self.cells[target]
        may_be_unset = symbol.kind.allows(type(None))
        suite = self.suite.open(f"if {symbol.code} is not None") if may_be_unset else self.suite
        suite.add(f"{target} = {symbol.code}")

    def write_back(self) -> None:
        """Make the machine what the evaluator would have made it by now."""
        self.spill()
        for target in self.cells:
            self.store_cell(target)

    def leave(self, position: int | None) -> None:
        self.write_back()
        self.suite.add(f"return {position}")

    def leave_if(self, condition: str, position: int | None) -> None:
        self.fork(f"if {condition}").leave(position)

    def leave_if_stack_is_deep(self, position: int) -> None:
        self.leave_if(f"len(stack) + {len(self.slots)} > safe_depth", position)

    def require(self, symbol: Symbol, kind: Kind, otherwise: int | None) -> Symbol:
        if kind is ANY or kind.covers(symbol.kind):
            return symbol
        symbol = self.evaluated(symbol)
        self.leave_if(f"not ({self.names.kind_check(symbol.code, kind, symbol.kind)})", otherwise)
        return self.narrow(symbol, kind)

    def attempt(self, statement: str, position: int, repeatable: bool) -> None:
        """Run a statement that may raise. If it is safe to repeat, the evaluator repeats it."""
        self.suite.open("try").add(statement)
        handler = self.fork("except Exception")
        if repeatable:
            handler.leave(position)
        else:
            handler.write_back()
            handler.suite.add(f"machine.position = {position}")
            handler.suite.add("raise")
