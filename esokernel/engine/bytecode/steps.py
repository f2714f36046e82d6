"""The flat steps that nodes are lowered to, and what each does to the machine.

A position in a list of steps is all there is to a program's control state. That lets compiled code
hand over to the evaluator anywhere, and lets blocks nest without Python recursing.
"""

from collections.abc import Callable
from typing import TypeAlias

from esokernel.engine.bytecode.calling import READERS, invoker, taker
from esokernel.engine.errors import StackUnderflow, TypeMismatch, counted
from esokernel.engine.instructions import Instruction
from esokernel.engine.machine import Machine, gather_all, top_values
from esokernel.engine.nodes import Call, Push
from esokernel.engine.source import Span
from esokernel.engine.values import Value

Run: TypeAlias = Callable[[Machine], int | None]

SKIPPED = object()


class Step:
    """`run` returns the position to go to, or None for the next. This base does nothing."""

    __slots__ = ("instruction", "span")
    visible = True  # whether someone watching the program sees it

    def __init__(self, span: Span, instruction: Instruction | None = None) -> None:
        self.span = span
        self.instruction = instruction

    def run(self, machine: Machine) -> int | None:
        return None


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
    """A step that calls its instruction's function."""

    __slots__ = ("_count", "_invoke", "_take", "argument", "function")
    instruction: Instruction

    def __init__(self, call: Call) -> None:
        self.span, instruction, self.argument = call
        self.instruction, self.function = instruction, instruction.function
        self._count = instruction.operands
        self._take = taker(instruction.operands, instruction.keeps)
        self._invoke = invoker(instruction, self.argument)

    def operands(self, machine: Machine) -> list[Value]:
        if self.instruction.reads:
            return [READERS[self.instruction.reads](machine, self.argument)]
        return top_values(machine.stack, self._count)

    def call(self, machine: Machine) -> Value:
        """Take the operands and return the function's result. On an error they go back."""
        stack = machine.stack
        if len(stack) < self._count and not self._make_up_operands(machine):
            return SKIPPED
        operands = self._take(stack)
        try:
            return self._invoke(self, machine, operands)
        except Exception as error:
            if self.instruction.drops_mismatch and isinstance(error, TypeMismatch):
                return SKIPPED
            if not self.instruction.keeps:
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
