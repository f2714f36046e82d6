"""The state of a run: the stack, variables, loops and calls, and its place in a list of steps."""

from collections import deque
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import partial
from itertools import islice
from typing import Any, NamedTuple, TypeAlias
from weakref import proxy

from esokernel.engine.clock import Clock
from esokernel.engine.errors import OutsideLoop, StackUnderflow, UnknownName, did_you_mean
from esokernel.engine.input import Input
from esokernel.engine.instructions import Instruction
from esokernel.engine.instructions import Subprogram as Subprogram
from esokernel.engine.limits import BYTES_AN_ITEM, Budget, paced, reserve
from esokernel.engine.printing import batches
from esokernel.engine.source import Span
from esokernel.engine.values import Value, make_list

# A deque, so that rotating the whole stack takes constant time.
Stack: TypeAlias = deque[Value]
# Runs one step. Gives the position to go to, or None for the next.
Run: TypeAlias = Callable[["Machine"], int | None]
# Is told of a jump back, and may run the loop as compiled code. Gives the position to go on from.
EnterLoop: TypeAlias = Callable[[int, "Machine"], int]

VALUES_BETWEEN_POLLS = 50_000
HALT = object()  # what a control instruction returns to end the program


class Step:
    """The base of all in `bytecode/steps.py`. It does nothing."""

    __slots__ = ("instruction", "span")
    visible = True  # whether someone watching the program sees it

    def __init__(self, span: Span, instruction: Instruction | None = None) -> None:
        self.span = span
        self.instruction = instruction

    def run(self, machine: "Machine") -> int | None:
        return None


class Program(NamedTuple):
    steps: list[Step]
    runs: list[Run]  # what to call for each step
    enter_loop: EnterLoop | None  # None if nothing is to be compiled
    text: str = ""  # of a subprogram


class Loop:
    """A running loop over a sequence."""

    __slots__ = ("element", "gathered", "index", "items", "outer_stack", "sequence")

    def __init__(self, sequence: Any, gathered: list[Value], outer_stack: Stack | None) -> None:
        """Compiled code hands a loop over with an iterator in the place of its sequence."""
        self.sequence, self.items = sequence, iter(sequence)
        self.element: Value = None
        self.index = -1
        self.gathered, self.outer_stack = gathered, outer_stack


class Caller(NamedTuple):
    """A call frame: what to go back to when a subprogram ends."""

    program: Program
    position: int
    source: str
    loops: list[Loop]
    stack: Stack


class Probe(NamedTuple):
    """A probe is code that is run for its top value, and then undone: `saved` stood on `floor`."""

    stack: Stack
    floor: int
    saved: list[Value]

    def undo(self) -> None:
        for _ in range(len(self.stack) - self.floor):
            self.stack.pop()
        self.stack.extend(self.saved)


def top_values(stack: Sequence[Value], count: int) -> list[Value]:
    """Up to `count` values from the top, bottom first."""
    return list(islice(reversed(stack), count))[::-1]


def gather_all(gathered: list[Value], stack: Stack) -> None:
    reserve(len(gathered) + len(stack), len(stack) * BYTES_AN_ITEM)
    gathered += stack
    stack.clear()


class Machine:
    program: Program  # the one that `position` is in
    # After the first text this is the output itself, since a loop may print millions of lines.
    write: Callable[[str], object]

    def __init__(
        self, stack: Iterable[Value], input: Input, output: Callable[[str], object], budget: Budget
    ) -> None:
        self.stack: Stack = deque(stack)
        self.variables: dict[str, Value] = {}  # None stands for a variable without a value
        self.arrays: dict[str, list[Value]] = {}
        self.input = input
        self.budget = budget
        self.loops: list[Loop] = []
        self.probes: list[Probe] = []
        self.source = ""
        self.position = 0
        self.callers: list[Caller] = []
        self.clock = Clock()
        self.outer_stacks: list[Stack] = []  # that wait for an inlined string
        self.halted = False
        self.next_stack_check = min(budget.limits.stack, len(self.stack) + VALUES_BETWEEN_POLLS)
        self._output = output
        self.printed = False

    def site(self) -> Span:
        """Where in the user's own source the run is."""
        frame = self.callers[0] if self.callers else self
        return frame.program.steps[frame.position].span

    @property
    def printed(self) -> bool:
        return self.write is self._output

    @printed.setter
    def printed(self, printed: bool) -> None:
        # By a proxy, since a cycle would keep a finished run's values until the next collection.
        self.write = self._output if printed else partial(Machine._write_first, proxy(self))

    def _write_first(self, text: str) -> None:
        self.printed = True
        self._output(text)

    def write_pieces(self, pieces: Iterable[str]) -> None:
        for batch in paced(batches(pieces)):
            self.write(batch)

    def need_room(self, count: int) -> None:
        """Call this before pushing `count` values."""
        depth = len(self.stack) + count
        if depth > self.next_stack_check:
            self.budget.reserve_stack(depth, count + VALUES_BETWEEN_POLLS)
            self.next_stack_check = min(self.budget.limits.stack, depth + VALUES_BETWEEN_POLLS)

    def push_all(self, values: Collection[Value]) -> None:
        self.need_room(len(values))
        self.stack.extend(values)

    def safe_depth(self, growth: int) -> int:
        """The depth up to which compiled code may push `growth` values without asking."""
        if len(self.stack) + growth <= self.budget.limits.stack:
            self.need_room(growth)
        return self.next_stack_check - growth

    def variable(self, name: str) -> Value:
        if name not in self.variables:
            raise UnknownName(f"finds no variable {name}", hint=did_you_mean(name, self.variables))
        return self.variables[name]

    def array(self, name: str) -> list[Value]:
        if name not in self.arrays:
            raise UnknownName(f"finds no array {name}", hint=did_you_mean(name, self.arrays))
        return self.arrays[name]

    def innermost_loop(self) -> Loop:
        # An isolated loop hands its element over on the stack, so it is not the one meant.
        for loop in reversed(self.loops):
            if loop.outer_stack is None:
                return loop
        raise OutsideLoop("has no loop around it to take an element from")

    def begin_loop(self, items: Sequence[Value], gathers: bool, isolated: bool) -> None:
        if gathers:
            reserve(len(items))
        self.loops.append(Loop(items, [], self.stack if isolated else None))
        if isolated:
            self.stack = deque()

    def return_to(self, outer: Stack) -> None:
        """Go back to a stack that was set aside, and push on it all that the present one holds."""
        left, self.stack = self.stack, outer
        if left is not outer:
            self.push_all(left)

    def end_loop(self, gathers: bool) -> None:
        loop = self.loops.pop()
        if loop.outer_stack is not None:
            self.stack = loop.outer_stack
        if gathers:
            self.need_room(1)
            self.stack.append(make_list(loop.gathered))

    def begin_probe(self, reach: int | None) -> None:
        saved = list(self.stack) if reach is None else top_values(self.stack, reach)
        self.budget.charge(len(saved) * 8)
        self.probes.append(Probe(self.stack, len(self.stack) - len(saved), saved))

    def end_probe(self) -> None:
        if not self.stack:
            raise StackUnderflow("needs a value from its probe, but the stack is empty")
        answer = self.stack[-1]
        self.probes.pop().undo()
        self.stack.append(answer)

    def halt(self) -> None:
        """Leave all probes and loops, so that the real stack is the one that remains."""
        self.halted = True
        while self.probes:
            self.probes.pop().undo()
        while self.loops:
            self.end_loop(gathers=False)
