"""How an instruction's function is called. Its options are read once, and not at every step."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import TYPE_CHECKING, TypeAlias

from esokernel.engine.errors import UnknownName
from esokernel.engine.instructions import Instruction
from esokernel.engine.machine import Machine, Stack
from esokernel.engine.values import Value

if TYPE_CHECKING:
    from esokernel.engine.bytecode.steps import CallStep

Operands: TypeAlias = Sequence[Value]
Invoker: TypeAlias = Callable[["CallStep", Machine, Operands], Value]


@cache
def taker(count: int, keeps: bool) -> Callable[[Stack], Operands]:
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


def invoker(instruction: Instruction, argument: Value) -> Invoker:
    """Gives a function that calls the instruction's, with what its access puts before operands."""
    if instruction.takes_machine:
        invoke = _with_machine if argument is None else _with_machine_and_argument
    else:
        invoke = _with_stack if instruction.rearranges else _alone
    return _reading(instruction.reads, invoke) if instruction.reads else invoke


def _alone(step: "CallStep", machine: Machine, operands: Operands) -> Value:
    return step.function(*operands)


def _with_stack(step: "CallStep", machine: Machine, operands: Operands) -> Value:
    return step.function(machine.stack, *operands)


def _with_machine(step: "CallStep", machine: Machine, operands: Operands) -> Value:
    return step.function(machine, *operands)


def _with_machine_and_argument(step: "CallStep", machine: Machine, operands: Operands) -> Value:
    return step.function(machine, step.argument, *operands)


@cache
def _reading(source: str, invoke: Invoker) -> Invoker:
    read = READERS[source]
    return lambda step, machine, _: invoke(step, machine, (read(machine, step.argument),))


def _value_of(machine: Machine, name: str) -> Value:
    value = machine.variable(name)
    if value is None:
        raise UnknownName(f"finds no value in {name} yet")
    return value


# By an instruction's `reads`: how to find its operand, given the machine and the step's argument.
READERS: dict[str, Callable[[Machine, Value], Value]] = {
    "variable": _value_of,
    "variable or nothing": Machine.variable,
    "element": lambda machine, _: machine.innermost_loop().element,
    "index": lambda machine, _: machine.innermost_loop().index,
}
