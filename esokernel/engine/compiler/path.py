"""One way through a loop's code: which values are in Python's locals, and which in the machine.

Code generation runs the steps on symbols. A `CodePath` is the state of that run. It forks at a
branch, and at any point it can write the statements that hand the run back to the evaluator.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from enum import Flag, auto
from typing import NamedTuple

from esokernel.engine.compiler.code import Names, Suite
from esokernel.engine.compiler.exits import Exit
from esokernel.engine.compiler.symbols import Contents, Symbol, pushes
from esokernel.engine.kinds import ANY, Kind, integers, kind_of
from esokernel.engine.values import LIST, Elements, List, Value, elements_of

Place = int | str  # a slot, counted from the bottom, or a cell
LONGEST_LIST_INSPECTED = 16


class PathEnds(Exception):
    """The path has handed over to the evaluator for good."""


class StackEffects(Flag):
    """What a path has done to the real stack in this round."""

    NONE = 0
    PUSHED = auto()
    POPPED = auto()


class SetAside(NamedTuple):
    """A stack that waits, with its slots, while a string or a loop runs on a fresh one."""

    name: str
    slots: list[Symbol]
    is_empty: bool  # beneath the slots


class OpenProbe(NamedTuple):
    reach: int | None
    saved: list[Symbol]


class CodePath:
    """The program's stack is a real one, with the `slots` on top of it."""

    def __init__(self, suite: Suite, names: Names, every_value: Kind) -> None:
        self.suite = suite
        self.names = names
        self.every_value = every_value
        self.slots: list[Symbol] = []
        self.cells: dict[str, Symbol] = {}  # other values, by the target that they belong in
        self.probes: list[OpenProbe] = []  # those that the machine has not been told about
        self.stack = "stack"  # the name of the real one
        self.holds_whole_stack = False  # the real one is known to be empty
        self.effects = StackEffects.NONE
        self._set_aside: tuple[SetAside, ...] = ()
        # Inner loops and strings start without the machine. These statements tell it, if need be.
        self._announcements: tuple[str, ...] = ()

    def continued_in(self, suite: Suite) -> "CodePath":
        twin = copy(self)
        twin.suite, twin.slots, twin.cells = suite, list(self.slots), dict(self.cells)
        twin.probes = [OpenProbe(reach, list(saved)) for reach, saved in self.probes]
        return twin

    def fork(self, header: str) -> "CodePath":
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

    def inherit_effects(self, others: Sequence["CodePath"]) -> None:
        """Those paths may have run before this point."""
        for other in others:
            self.effects |= other.effects

    def load(self, count: int, position: int) -> None:
        """Have at least `count` slots. A stack that is too short is the evaluator's business."""
        missing = count - len(self.slots)
        if missing <= 0:
            return
        if self.holds_whole_stack:
            raise self.given_up(position)
        is_short = f"not {self.stack}" if missing == 1 else f"len({self.stack}) < {missing}"
        self.leave_if(is_short, position)
        self.pop_into_slots([self.every_value] * missing)

    def pop_into_slots(self, kinds: list[Kind]) -> None:
        for kind in reversed(kinds):
            symbol = self.assign(f"{self.stack}.pop()", kind)
            for symbols in (self.slots, *(probe.saved for probe in self.probes)):
                symbols.insert(0, symbol)
            self.effects |= StackEffects.POPPED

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
            with self._lending_stack():
                self.suite.add(f"machine.begin_probe({self.names.constant(reach)})")
            for _ in saved:
                self.suite.add(f"{self.stack}.pop()")
        self.probes = []

    def _push(self, symbols: Sequence[Symbol]) -> None:
        for statement in pushes(self.stack, symbols):
            self.suite.add(statement)
            self.holds_whole_stack = False
            self.effects |= StackEffects.PUSHED

    def run_on_machine(self, statement: str, position: int) -> None:
        """Run a step as the evaluator would, with the whole stack in the machine."""
        self.spill()
        with self._lending_stack():
            self.attempt(statement, position, repeatable=False)
            self.suite.add(f"{self.stack} = machine.stack")
        self.holds_whole_stack = False
        self.leave_if_stack_is_deep(position + 1)

    @contextmanager
    def _lending_stack(self) -> Iterator[None]:
        if self._set_aside:
            self.suite.add(f"machine.stack = {self.stack}")
        yield
        if self._set_aside:
            self.suite.add(f"machine.stack = {self._set_aside[0].name}")

    def set_stack_aside(self, fresh: str) -> str:
        """Go on with the empty stack called `fresh`. Returns the name of the one that waits."""
        self.publish_probes()
        for index in range(len(self.slots)):
            self.readable(self.slots[index])
        outer = SetAside(self.stack, self.slots, self.holds_whole_stack)
        self._set_aside += (outer,)
        self.stack, self.slots, self.holds_whole_stack = fresh, [], True
        return outer.name

    def take_stack_back(self, position: int) -> None:
        """Return to the stack that was set aside, and put on it all that the fresh one holds."""
        outer, left = self._set_aside[-1], self.slots
        spills = not self.holds_whole_stack
        if spills:
            depth = f"len({outer.name}) + len({self.stack}) + {len(outer.slots) + len(left)}"
            self.leave_if(f"{depth} > safe_depth", position)
            moves = [f"{outer.name}.extend({self.stack})", f"{self.stack}.clear()"]
            for statement in (*pushes(outer.name, outer.slots), *moves):
                self.suite.add(statement)
            self.effects |= StackEffects.PUSHED
        self.stack, self._set_aside = outer.name, self._set_aside[:-1]
        self.slots = left if spills else [*outer.slots, *left]
        self.holds_whole_stack = outer.is_empty and not spills

    def open_frame(self, announcement: str) -> None:
        self._announcements += (announcement,)

    def close_frame(self) -> None:
        self._announcements = self._announcements[:-1]

    def store_cell(self, target: str) -> None:
        symbol = self.cells[target]
        may_be_unset = symbol.kind.allows(type(None))
        suite = self.suite.open(f"if {symbol.code} is not None") if may_be_unset else self.suite
        suite.add(f"{target} = {symbol.code}")

    def _write_back(self) -> None:
        """Make the machine what the evaluator would have made it by now."""
        self.spill()
        for outer in self._set_aside:
            for statement in pushes(outer.name, outer.slots):
                self.suite.add(statement)
        if self._set_aside:
            self.suite.add(f"machine.stack = {self.stack}")
        for statement in self._announcements:
            self.suite.add(statement)
        for target in self.cells:
            self.store_cell(target)

    def leave(self, position: int, reason: Exit = Exit.HANDED_OVER) -> None:
        self._write_back()
        self.suite.add(f"return {reason.name}, {position}")

    def given_up(self, position: int) -> PathEnds:
        """Leave the step at `position` to the evaluator, always. Raise what this returns."""
        self.leave(position)
        return PathEnds()

    def leave_if(self, condition: str, position: int, reason: Exit = Exit.HANDED_OVER) -> None:
        self.fork(f"if {condition}").leave(position, reason)

    def leave_if_stack_is_deep(self, position: int) -> None:
        slots = f" + {len(self.slots)}" if self.slots else ""
        self.leave_if(f"len({self.stack}){slots} > safe_depth", position)

    def require(self, symbol: Symbol, kind: Kind, position: int, reason: Exit) -> Symbol:
        if kind is ANY or kind.covers(symbol.kind):
            return symbol
        symbol = self.evaluated(symbol)
        check = self.names.kind_check(symbol.code, kind, symbol.kind)
        self.leave_if(f"not ({check})", position, reason)
        return self.narrow(symbol, kind)

    def attempt(
        self, statement: str, position: int, repeatable: bool, reason: Exit = Exit.HANDED_OVER
    ) -> None:
        """Run a statement that may raise. If it is safe to repeat, the evaluator repeats it."""
        self.suite.open("try").add(statement)
        handler = self.fork("except Exception")
        if repeatable:
            handler.leave(position, reason)
        else:
            handler._write_back()
            handler.suite.add(f"machine.position = {position}")
            handler.suite.add("raise")
