"""The flat steps that nodes are lowered to, and what each does to the machine.

A position in a list of steps is all there is to a program's control state. That lets compiled code
hand over to the evaluator anywhere, and lets blocks nest without Python recursing.
"""

from collections.abc import Callable, Sequence
from functools import cache

from esokernel.engine.errors import StackUnderflow, TypeMismatch, UnknownName, counted
from esokernel.engine.instructions import Instruction
from esokernel.engine.machine import Machine, Stack, gather_all, top_values
from esokernel.engine.machine import Run as Run
from esokernel.engine.machine import Step as Step
from esokernel.engine.nodes import Call, Push
from esokernel.engine.source import Span
from esokernel.engine.values import Value

SKIPPED = object()  # in the place of a result, from an instruction that let a mistake pass


class PushValue(Step):
    __slots__ = ("value",)

    def __init__(self, push: Push) -> None:
        self.span, self.value, self.instruction = push

    def run(self, machine: Machine) -> None:
        stack = machine.stack
        if len(stack) >= machine.next_stack_check:
            machine.need_room(1)
        stack.append(self.value)


class CallStep(Step):
    """Calls its instruction's function, with what its access puts before the operands."""

    __slots__ = ("_count", "_reads", "_take", "_takes_machine", "argument", "function")
    instruction: Instruction

    def __init__(self, call: Call) -> None:
        self.span, instruction, self.argument = call
        self.instruction, self.function = instruction, instruction.function
        self._count = instruction.operands
        self._take = _taker(instruction.operands, instruction.keeps)
        self._reads, self._takes_machine = instruction.reads, instruction.takes_machine

    def operands(self, machine: Machine) -> list[Value]:
        if self.instruction.reads:
            return [_READERS[self.instruction.reads](machine, self.argument)]
        return top_values(machine.stack, self._count)

    def call(self, machine: Machine) -> Value:
        """Take the operands and return the function's result. On an error they go back."""
        stack, it = machine.stack, self.instruction
        if len(stack) < self._count and not self._make_up_operands(machine):
            return SKIPPED
        operands = self._take(stack)
        try:
            given = self.operands(machine) if self._reads else operands
            if not self._takes_machine:
                return self.function(stack, *given) if it.rearranges else self.function(*given)
            if self.argument is None:
                return self.function(machine, *given)
            return self.function(machine, self.argument, *given)
        except Exception as error:
            if it.drops_mismatch and isinstance(error, TypeMismatch):
                return SKIPPED
            if not it.keeps:
                stack.extend(operands)
            raise

    def _make_up_operands(self, machine: Machine) -> bool:
        instruction, stack = self.instruction, machine.stack
        if instruction.padding is not None:
            stack.extendleft([instruction.padding] * (instruction.operands - len(stack)))
        elif not instruction.skips_if_short:
            has = f"has {len(stack)}" if stack else "is empty"
            needs = counted(instruction.operands, "value")
            raise StackUnderflow(f"needs {needs}, but the stack {has}")
        return not instruction.skips_if_short


@cache
def _taker(count: int, keeps: bool) -> Callable[[Stack], Sequence[Value]]:
    """Gives a function that takes `count` operands from a stack, bottom first."""
    if count == 0:
        return lambda stack: ()
    if count == 1:
        return (lambda stack: (stack[-1],)) if keeps else (lambda stack: (stack.pop(),))
    if keeps:
        return lambda stack: [stack[index] for index in range(-count, 0)]
    if count == 2:
        return lambda stack: (stack.pop(), stack.pop())[::-1]
    return lambda stack: [stack.pop() for _ in range(count)][::-1]


def _value_of(machine: Machine, name: str) -> Value:
    value = machine.variable(name)
    if value is None:
        raise UnknownName(f"finds no value in {name} yet")
    return value


# By an instruction's `reads`: how to find its operand, given the machine and the step's argument.
_READERS: dict[str, Callable[[Machine, Value], Value]] = {
    "variable": _value_of,
    "variable or nothing": Machine.variable,
    "element": lambda machine, _: machine.innermost_loop().element,
    "index": lambda machine, _: machine.innermost_loop().index,
}


class Apply(CallStep):
    """Applies any instruction to the stack. Its subclasses do the commonest cases faster."""

    __slots__ = ("_growth", "_results")

    def __init__(self, call: Call) -> None:
        super().__init__(call)
        instruction = call.instruction
        self._results = instruction.results
        self._growth = instruction.results - (0 if instruction.keeps else instruction.operands)

    def run(self, machine: Machine) -> None:
        if self._growth > 0:
            machine.need_room(self._growth)
        result = self.call(machine)
        if self._results and result is not SKIPPED:
            machine.stack.extend((result,) if self._results == 1 else result)


class Store(Apply):
    __slots__ = ()

    def run(self, machine: Machine) -> None:
        if (result := self.call(machine)) is not SKIPPED:
            machine.variables[self.argument] = result


class _Unary(Apply):
    __slots__ = ()

    def run(self, machine: Machine) -> None:
        stack = machine.stack
        if not stack:
            return super().run(machine)
        try:
            stack[-1] = self.function(stack[-1])
        except TypeMismatch:
            super().run(machine)
        return None


class _Binary(Apply):
    __slots__ = ()

    def run(self, machine: Machine) -> None:
        stack = machine.stack
        if len(stack) < 2:
            return super().run(machine)
        try:
            stack[-2] = self.function(stack[-2], stack[-1])
        except TypeMismatch:
            return super().run(machine)
        stack.pop()
        return None


class _Shuffle(Apply):
    """It never looks at its operands, so it cannot fail."""

    __slots__ = ()

    def run(self, machine: Machine) -> None:
        stack = machine.stack
        if not self._count <= len(stack) <= machine.next_stack_check - self._growth:
            return super().run(machine)
        if results := self.function(*self._take(stack)):
            stack.extend(results)
        return None


def application(call: Call) -> Apply:
    instruction = call.instruction
    if instruction.stores:
        return Store(call)
    if not (instruction.keeps or instruction.reads):
        if instruction.is_shuffle and instruction.results != 1:
            return _Shuffle(call)
        if instruction.is_pure and instruction.results == 1:
            return _BY_OPERANDS.get(instruction.operands, Apply)(call)
    return Apply(call)


_BY_OPERANDS = {1: _Unary, 2: _Binary}


class Transfer(Exception):
    """Tells the evaluator to halt, or to run a subprogram."""


class Control(CallStep):
    __slots__ = ()

    def run(self, machine: Machine) -> None:
        raise Transfer(self.call(machine))


class Test(CallStep):
    """Goes to `target` if the test gives `jumps_if`. A test that is skipped counts as false."""

    __slots__ = ("jumps_if", "target")

    def __init__(self, call: Call, jumps_if: bool, target: int = -1) -> None:
        super().__init__(call)
        self.jumps_if = jumps_if
        self.target = target

    def run(self, machine: Machine) -> int | None:
        answer = self.call(machine)
        return self.target if (answer is not SKIPPED and bool(answer)) is self.jumps_if else None


class Goto(Step):
    __slots__ = ("target",)
    visible = False

    def __init__(self, span: Span, target: int = -1) -> None:
        super().__init__(span)
        self.target = target

    def run(self, machine: Machine) -> int:
        return self.target


class BeginProbe(Step):
    """`reach` is how many values the probe can touch, or None if that is not known."""

    __slots__ = ("reach",)
    visible = False
    reach: int | None

    def run(self, machine: Machine) -> None:
        machine.begin_probe(self.reach)


class EndProbe(Step):
    __slots__ = ()
    visible = False

    def run(self, machine: Machine) -> None:
        machine.end_probe()


class BeginLoop(CallStep):
    __slots__ = ("gathers", "isolated")
    visible = False

    def __init__(self, call: Call, gathers: bool, isolated: bool) -> None:
        super().__init__(call)
        self.gathers = gathers
        self.isolated = isolated

    def run(self, machine: Machine) -> None:
        machine.begin_loop(self.call(machine), self.gathers, self.isolated)


class NextRound(Step):
    """Takes the next element, or goes to `target` when there is none."""

    __slots__ = ("pushes", "target")

    def __init__(self, call: Call, pushes: bool) -> None:
        super().__init__(call.span, call.instruction)
        self.pushes = pushes
        self.target = -1

    def run(self, machine: Machine) -> int | None:
        loop = machine.loops[-1]
        loop.element = next(loop.items, SKIPPED)
        if loop.element is SKIPPED:
            return self.target
        loop.index += 1
        if self.pushes:
            machine.need_room(1)
            machine.stack.append(loop.element)
        return None


class GatherOne(CallStep):
    __slots__ = ()
    visible = False

    def run(self, machine: Machine) -> None:
        machine.loops[-1].gathered.append(self.call(machine))


class GatherAll(Step):
    __slots__ = ()
    visible = False

    def run(self, machine: Machine) -> None:
        gather_all(machine.loops[-1].gathered, machine.stack)


class EndLoop(Step):
    __slots__ = ("gathers", "visible")

    def __init__(self, span: Span, instruction: Instruction, gathers: bool) -> None:
        super().__init__(span, instruction)
        self.gathers = self.visible = gathers

    def run(self, machine: Machine) -> None:
        machine.end_loop(self.gathers)
