"""Applies one move to a few values, by the instruction's own definition."""

from collections import deque
from collections.abc import Callable, Sequence
from typing import NoReturn, TypeAlias

from esokernel.engine.bytecode.lowering import lower
from esokernel.engine.bytecode.steps import Step
from esokernel.engine.errors import OutOfTime, ProgramError, TypeMismatch
from esokernel.engine.evaluator import Evaluator
from esokernel.engine.input import Input
from esokernel.engine.limits import budget
from esokernel.engine.machine import Machine
from esokernel.engine.nodes import Call, Push
from esokernel.engine.source import Span
from esokernel.engine.values import Value
from esokernel.insight.search.catalogue import Catalogue, Item, Stack, Unknown
from esokernel.session import Session

STEPS_IN_A_STRING = 200

# Gives the values that take the place of those given, or None if the move fails on them.
Runner: TypeAlias = Callable[[Stack], Stack | None]


def _refuse_output(text: str) -> NoReturn:
    raise ProgramError("prints")


def _silent_machine() -> Machine:
    return Machine((), Input(), _refuse_output, budget())


class _StepLimit:
    """A count and not a time, so that a search gives the same answers on any machine."""

    def start(self, program: list[Step], machine: Machine) -> None:
        self._steps_left = STEPS_IN_A_STRING

    def before(self, step: Step, site: Span, machine: Machine) -> None:
        self._steps_left -= 1
        if self._steps_left < 0:
            raise ProgramError("runs on")

    def after(self, step: Step, site: Span, machine: Machine) -> None:
        """Only beginnings are counted."""


def runner(node: Push | Call, session: Session, catalogue: Catalogue) -> Runner:
    if isinstance(node, Push):
        pushed = catalogue.stack([node.value])
        return lambda stack: pushed and stack + pushed
    instruction = node.instruction
    if instruction.runs:
        return _running_a_string(node, session, catalogue)
    run = _on_a_machine(node, catalogue)
    if instruction.access == "rearrange":
        return _rearranging(node, catalogue, run)
    if instruction.access == "pure" and not instruction.keeps:
        return _calling(node, catalogue, run)
    return run


def without_looking(run: Runner, operands: int) -> Runner:
    """Fails on an unknown operand, whose type alone might decide what the instruction does."""

    def checked(stack: Stack) -> Stack | None:
        for item in stack[max(len(stack) - operands, 0) :]:
            if type(item.value) is Unknown:
                return None
        return run(stack)

    return checked


def on_values(call: Call) -> Callable[[Stack], Sequence[Value] | None]:
    """Like a runner, but it gives bare values. They last until its next call."""
    (step,), machine, instruction = lower([call]), _silent_machine(), call.instruction
    function, operands = instruction.function, instruction.operands
    is_direct = instruction.access == "stack" and not instruction.keeps and operands < 2

    def run(stack: Stack) -> Sequence[Value] | None:
        values = machine.stack = deque([item.value for item in stack])
        try:
            if not (is_direct and values):
                step.run(machine)
            elif operands:
                function(machine, values.pop())
            else:
                function(machine)
        except TypeMismatch:
            return values if instruction.drops_mismatch else None
        except OutOfTime:
            raise
        except Exception:
            return None
        return machine.stack

    return run


def _on_a_machine(call: Call, catalogue: Catalogue) -> Runner:
    """As the evaluator would. The two below are short cuts, for a stack that has the operands."""
    run = on_values(call)
    return lambda stack: None if (left := run(stack)) is None else catalogue.stack(left)


def _calling(call: Call, catalogue: Catalogue, otherwise: Runner) -> Runner:
    instruction = call.instruction
    function, operands, results = instruction.function, instruction.operands, instruction.results
    on_mismatch = () if instruction.drops_mismatch else None

    def run(stack: Stack) -> Stack | None:
        if len(stack) != operands:
            return otherwise(stack)
        try:
            result = function(*[item.value for item in stack])
        except TypeMismatch:
            return on_mismatch
        except OutOfTime:
            raise
        except Exception:
            return None
        if results != 1:
            return catalogue.stack(result if results else ())
        item = catalogue.item(result)
        return (item,) if item else None

    return run


def _rearranging(call: Call, catalogue: Catalogue, otherwise: Runner) -> Runner:
    """The function never looks at what it moves, so it can move the items themselves."""
    instruction = call.instruction
    function, operands = instruction.function, instruction.operands
    if instruction.padding is not None:  # it may make up values
        return otherwise

    def run(stack: Stack) -> Stack | None:
        if (below := len(stack) - operands) < 0:
            return otherwise(stack)
        items: deque[Item] = deque(stack[:below])
        try:
            function(items, *[item.value for item in stack[below:]])
        except TypeMismatch:
            return stack[:below] if instruction.drops_mismatch else None
        except OutOfTime:
            raise
        except Exception:
            return None
        return tuple(items)

    return run


def _running_a_string(call: Call, session: Session, catalogue: Catalogue) -> Runner:
    def run(stack: Stack) -> Stack | None:
        if not (stack and isinstance(stack[-1].value, str)):
            return None
        machine = _silent_machine()
        machine.stack.extend(item.value for item in stack)
        try:
            Evaluator(session.language, session.dialect, machine, None, _StepLimit()).run([call])
        except OutOfTime:
            raise
        except ProgramError:
            return None
        return catalogue.stack(machine.stack)

    return run
