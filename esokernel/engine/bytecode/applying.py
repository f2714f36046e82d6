"""Steps that apply an instruction to the stack.

`Apply` can run any. The commonest shapes have a class each that does the usual case quickly, and
leaves the rest to it.
"""

from esokernel.engine.bytecode.steps import SKIPPED, CallStep
from esokernel.engine.errors import TypeMismatch
from esokernel.engine.machine import Machine
from esokernel.engine.nodes import Call


class Apply(CallStep):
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
