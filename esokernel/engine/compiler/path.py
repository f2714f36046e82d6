"""One way through a loop's code: which values are in Python's locals, and which in the machine.

Code generation runs the steps on symbols. A `CodePath` is the state of that run. It forks at a
branch, and at any point it can write the statements that hand the run back to the evaluator.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from enum import Flag, auto
from itertools import repeat
from typing import NamedTuple

from esokernel.engine.compiler.code import EXIT, Exit, Names, Suite
from esokernel.engine.compiler.plain_lists import maker
from esokernel.engine.compiler.symbols import Contents, Symbol, described, pushes
from esokernel.engine.kinds import ANY, Kind, integers
from esokernel.engine.output import LONGEST_HELD, ROUNDS_HELD, release
from esokernel.engine.values import MOST_INSPECTED, Elements, Value, as_element

Place = int | str  # a slot, counted from the bottom, or a cell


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

    def __init__(self, suite: Suite, names: Names, every_value: Kind, prints: bool) -> None:
        self.suite = suite
        self.names = names
        self.every_value = every_value
        self.slots: list[Symbol] = []
        self.cells: dict[str, Symbol] = {}  # other values, by the target that they belong in
        self.probes: list[OpenProbe] = []  # those that the machine has not been told about
        self.stack = "stack"  # the name of the real one
        self.holds_whole_stack = False  # the real one is known to be empty
        self.effects = StackEffects.NONE
        self.unannounced = 0  # the room that this round's short strings and lists have taken
        self.last_read = ""  # the local with what this round has read, if it surely has
        self.printed_at = -1  # the last step that may have printed in this round, if any
        self._prints = prints  # so text may be waiting in `held`
        self._set_aside: tuple[SetAside, ...] = ()
        # Inner loops and strings start without the machine. These statements tell it, if need be.
        self._announcements: tuple[str, ...] = ()

    def continued_in(self, suite: Suite) -> "CodePath":
        twin = object.__new__(CodePath)  # `copy` takes several times as long
        vars(twin).update(vars(self))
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
        symbol = described(self.names.constant(value), as_element(value))
        return symbol._replace(literal=value, size=len(value) if type(value) is str else None)

    def assign(self, code: str, kind: Kind) -> Symbol:
        name = self.names.fresh()
        self.suite.add(f"{name} = {code}")
        return Symbol(name, kind)

    def evaluated(self, symbol: Symbol) -> Symbol:
        """Compute an expression now, so that using it twice does not compute it twice."""
        if not symbol.is_expression:
            return symbol
        named = symbol._replace(code=self.assign(symbol.code, ANY).code, condition=None)
        self._rewrite(lambda other: named if other.code == symbol.code else other)
        return named

    def readable(self, symbol: Symbol) -> Symbol:
        """As `evaluated`, but a list whose contents are at hand is not made yet."""
        return symbol if symbol.contents else self.evaluated(symbol)

    def sequence(self, name: str, kind: Kind, elements: Elements) -> Symbol:
        """The `List` or `Tuple` for the plain one of that name."""
        code = f"{self.names.constant(maker(kind, elements))}({name})"
        return Symbol(code, kind, contents=Contents(name, elements))

    def element(self, name: str, elements: Elements) -> Symbol:
        """For a local that holds one of these. If that is a sequence, it may be plain or not."""
        if not elements.inner:
            return described(name, elements)
        symbol = self.sequence(name, elements.kind, elements.inner)
        check = self.names.kind_check(name, elements.kind, ANY)
        return symbol._replace(code=f"({name} if {check} else {symbol.code})")

    def evaluate_slots(self) -> None:
        """But for conditions, which a branch may yet test directly."""
        for index in range(len(self.slots)):
            if not self.slots[index].condition:
                self.readable(self.slots[index])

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
            self.unannounced = max(self.unannounced, other.unannounced)
            self.printed_at = max(self.printed_at, other.printed_at)
            self.last_read = other.last_read and self.last_read

    def load(self, count: int, position: int) -> None:
        """Have at least `count` slots. A stack that is too short is the evaluator's business."""
        missing = count - len(self.slots)
        if missing <= 0:
            return
        if self.holds_whole_stack:
            raise self.given_up(position)
        if missing > 1:
            self.leave_if(f"len({self.stack}) < {missing}", position)
        self.pop_into_slots(missing, position if missing == 1 else None)

    def pop_into_slots(self, count: int, if_empty: int | None = None) -> None:
        """`if_empty` is where to leave for. Unlike a test, a `try` costs nothing until then."""
        for _ in range(count):
            symbol = Symbol(self.names.fresh(), self.every_value)
            if if_empty is None:
                self.suite.add(f"{symbol.code} = {self.stack}.pop()")
            else:
                self.attempt(f"{symbol.code} = {self.stack}.pop()", if_empty)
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
        made = {s.code: s for s in symbols if s.contents}
        made = {code: self.evaluated(symbol) for code, symbol in made.items()}
        for statement in pushes(self.stack, [made.get(s.code, s) for s in symbols]):
            self.suite.add(statement)
            self.holds_whole_stack = False
            self.effects |= StackEffects.PUSHED

    def spread(self, values: str, position: int) -> None:
        """Push each item of a sequence. Near a limit, the machine does, and the path ends."""
        self.spill()
        near_limit = self.fork(f"if len({self.stack}) + len({values}) > safe_depth")
        near_limit.run_on_machine(f"machine.push_all({values})", position, may_be_seen=False)
        near_limit.leave(position + 1)
        self.suite.add(f"{self.stack}.extend({values})")
        self.holds_whole_stack = False
        self.effects |= StackEffects.PUSHED

    def run_on_machine(self, statement: str, position: int, may_be_seen: bool) -> None:
        """Run a step as the evaluator would, with the whole stack in the machine."""
        self.spill()
        with self._lending_stack():
            self.act(statement, position, may_be_seen)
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
        self.evaluate_slots()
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
        self.suite.parts.append(EXIT)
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

    def require(
        self, wanted: Sequence[tuple[Symbol, Elements]], position: int, reason: Exit
    ) -> list[Symbol]:
        """Guard that each value is of a kind and, given an `inner`, a short sequence of those."""
        known = {symbol.code: symbol for symbol, _ in wanted}  # so that each is checked once
        checks = []
        for symbol, (kind, _, _) in wanted:
            if not kind.covers(known[symbol.code].kind):
                value = self.evaluated(known[symbol.code])
                checks.append(self.names.kind_check(value.code, kind, value.kind))
                known[symbol.code] = value._replace(kind=kind & value.kind)
        if checks:
            self.leave_if(" or ".join(f"not ({check})" for check in checks), position, reason)
        for symbol, (_, inner, _) in wanted:
            if inner and not known[symbol.code].contents:
                value = self.evaluated(known[symbol.code])
                self.leave_if(f"len({value.code}) > {MOST_INSPECTED}", position, reason)
                each = Symbol(self.names.fresh(), ANY)
                inside = self.fork(f"for {each.code} in {value.code}")
                inside.require([(each, inner)], position, reason)
                known[symbol.code] = value._replace(contents=Contents(value.code, inner))
        learnt = {value.code: value for value in known.values()}
        self._rewrite(lambda other: learnt.get(other.code, other))
        return [known[symbol.code] for symbol, _ in wanted]

    def attempt(self, statement: str, position: int, reason: Exit = Exit.HANDED_OVER) -> None:
        """Run a statement that changes nothing. If it raises, the evaluator repeats the step."""
        self.suite.open("try").add(statement)
        self.fork("except Exception").leave(position, reason)

    def act(self, statement: str, position: int, may_be_seen: bool = True) -> None:
        """Run a statement that must not be repeated. If it may print, read or wait, it is seen."""
        if may_be_seen and self._prints:
            self._act(position, f"if held: {self._release()}", statement, self._release())
        else:
            self._act(position, statement)

    def print(self, text: str, may_be_long: bool, position: int) -> None:
        """The text may wait in `held`: see `engine/output.py`."""
        self.names.prologue["out"] = self._call_to_release()
        self.names.prologue["spare"] = "iter(())"
        self.printed_at = position
        if may_be_long:
            check = f"if len(text) > {LONGEST_HELD}: {self._release()}"
            self._act(position, f"out.append(text := {text})", check)
        else:
            self._act(position, f"out.append({text})")

    def begin_round(self) -> None:
        self.effects, self.unannounced = StackEffects.NONE, 0
        self.printed_at, self.last_read = -1, ""

    def release_in_time(self) -> None:
        """Count a round that has printed. One that reads need not, since its queue runs out."""
        if self.printed_at >= 0 and not self.last_read:
            self.fork("if not next(spare, 0)").release(self.printed_at)
        self.printed_at = -1

    def release(self, position: int) -> None:
        """Write the text that has waited, and begin to count rounds afresh."""
        renewal = f"spare = {self.names.constant(repeat)}(True, {ROUNDS_HELD})"
        self._act(position, renewal, self._release())

    def _release(self) -> str:
        return f"out = {self._call_to_release()}"

    def _call_to_release(self) -> str:
        return f"{self.names.constant(release)}(held, machine)"

    def _act(self, position: int, *statements: str) -> None:
        body = self.suite.open("try")
        for statement in statements:
            body.add(statement)
        handler = self.fork("except Exception")
        handler._write_back()
        handler.suite.add(f"machine.position = {position}")
        handler.suite.add("raise")
