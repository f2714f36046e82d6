"""One way through a loop: how its locals and the machine make up the program's state."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from enum import Flag, auto
from typing import NamedTuple

from esokernel.engine.compiler.exits import Exit
from esokernel.engine.compiler.locals import Locals
from esokernel.engine.compiler.symbols import Symbol, pushes
from esokernel.engine.kinds import ANY, Kind


class PathEnds(Exception):
    """The path has handed over to the evaluator for good."""


class Traffic(Flag):
    """What a path has done to the real stack in this round."""

    NONE = 0
    PUSHED = auto()
    POPPED = auto()


class SetAside(NamedTuple):
    """A stack that waits, with its slots, while a string or a loop runs on a fresh one."""

    name: str
    slots: list[Symbol]
    is_empty: bool  # beneath the slots


class Path(Locals):
    """The program's stack is a real one, with the slots on top of it."""

    _stack = "stack"  # the name of the real one
    _stack_is_empty = False
    _traffic = Traffic.NONE
    _set_aside: tuple[SetAside, ...] = ()
    # Inner loops and strings start without the machine. These statements tell it, if need be.
    _announcements: tuple[str, ...] = ()

    @property
    def holds_whole_stack(self) -> bool:
        """Whether the real stack is known to be empty."""
        return self._stack_is_empty

    @property
    def stack(self) -> str:
        return self._stack

    @property
    def traffic(self) -> Traffic:
        return self._traffic

    def note_stack_is_empty(self) -> None:
        self._stack_is_empty = True

    def forget_depth(self) -> None:
        self._stack_is_empty = False

    def begin_round(self) -> None:
        self._traffic = Traffic.NONE

    def inherit_traffic(self, others: Sequence["Path"]) -> None:
        """Those paths may have run before this point."""
        for other in others:
            self._traffic |= other.traffic

    def load(self, count: int, position: int) -> None:
        """Have at least `count` slots. A stack that is too short is the evaluator's business."""
        missing = count - len(self.slots)
        if missing <= 0:
            return
        if self._stack_is_empty:
            raise self.given_up(position)
        is_short = f"not {self.stack}" if missing == 1 else f"len({self.stack}) < {missing}"
        self.leave_if(is_short, position)
        self.pop_into_slots([self.every_value] * missing)

    def pop_into_slots(self, kinds: list[Kind]) -> None:
        for kind in reversed(kinds):
            symbol = self.assign(f"{self.stack}.pop()", kind)
            for symbols in (self.slots, *(probe.saved for probe in self.probes)):
                symbols.insert(0, symbol)
            self._traffic |= Traffic.POPPED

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
            self._stack_is_empty = False
            self._traffic |= Traffic.PUSHED

    def run_on_machine(self, statement: str, position: int) -> None:
        """Run a step as the evaluator would, with the whole stack in the machine."""
        self.spill()
        with self._lending_stack():
            self.attempt(statement, position, repeatable=False)
            self.suite.add(f"{self.stack} = machine.stack")
        self._stack_is_empty = False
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
        outer = SetAside(self.stack, self.slots, self._stack_is_empty)
        self._set_aside += (outer,)
        self._stack, self.slots, self._stack_is_empty = fresh, [], True
        return outer.name

    def take_stack_back(self, position: int) -> None:
        """Return to the stack that was set aside, and put on it all that the fresh one holds."""
        outer, left = self._set_aside[-1], self.slots
        spills = not self._stack_is_empty
        if spills:
            depth = f"len({outer.name}) + len({self.stack}) + {len(outer.slots) + len(left)}"
            self.leave_if(f"{depth} > safe_depth", position)
            moves = [f"{outer.name}.extend({self.stack})", f"{self.stack}.clear()"]
            for statement in (*pushes(outer.name, outer.slots), *moves):
                self.suite.add(statement)
            self._traffic |= Traffic.PUSHED
        self._stack, self._set_aside = outer.name, self._set_aside[:-1]
        self.slots = left if spills else [*outer.slots, *left]
        self._stack_is_empty = outer.is_empty and not spills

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
