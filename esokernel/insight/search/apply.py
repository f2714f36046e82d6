"""Applies one move to a stack of interned values, by the instruction's own definition."""

from collections import deque
from collections.abc import Callable, Sequence
from typing import NoReturn, TypeAlias

from esokernel.engine.bytecode.lowering import lower
from esokernel.engine.errors import OutOfTime, ProgramError, TypeMismatch
from esokernel.engine.evaluator import Evaluator
from esokernel.engine.hooks import StepLimit
from esokernel.engine.input import Input
from esokernel.engine.limits import budget
from esokernel.engine.machine import Machine
from esokernel.engine.nodes import Call, Push
from esokernel.engine.values import Value
from esokernel.insight.search.interning import Handle, Handles, Interner, Unknown
from esokernel.insight.search.moves import Move
from esokernel.session import Session

STEPS_IN_A_STRING = 200

# Gives the values that take the place of those given, or None if the move fails on them.
Applier: TypeAlias = Callable[[Handles], Handles | None]


def _refuse_output(text: str) -> NoReturn:
    raise ProgramError("prints")


def _silent_machine() -> Machine:
    return Machine((), Input(), _refuse_output, budget())


def applier(move: Move, session: Session, interner: Interner) -> Applier:
    if isinstance(node := move.node, Push):
        pushed = interner.stack([node.value])
        return lambda stack: pushed and stack + pushed
    instruction = node.instruction
    if instruction.runs:
        return _running_a_string(node, session, interner)
    run = _on_a_machine(node, interner)
    if instruction.rearranges:
        return _rearranging(node, interner, run)
    if instruction.is_pure and not instruction.keeps:
        return _calling(node, interner, run)
    return run


def without_looking(run: Applier, operands: int) -> Applier:
    """Fails on an unknown operand, whose type alone might decide what the instruction does."""

    def checked(stack: Handles) -> Handles | None:
        for handle in stack[max(len(stack) - operands, 0) :]:
            if type(handle.value) is Unknown:
                return None
        return run(stack)

    return checked


def on_values(call: Call) -> Callable[[Handles], Sequence[Value] | None]:
    """Like an applier, but it gives bare values. They last until its next call."""
    (step,), machine, instruction = lower([call]), _silent_machine(), call.instruction
    function, operands = instruction.function, instruction.operands
    is_direct = instruction.edits_stack and not instruction.keeps and operands < 2

    def run(stack: Handles) -> Sequence[Value] | None:
        values = machine.stack = deque([handle.value for handle in stack])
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


def _on_a_machine(call: Call, interner: Interner) -> Applier:
    """As the evaluator would. The two below are short cuts, for a stack that has the operands."""
    run = on_values(call)
    return lambda stack: None if (left := run(stack)) is None else interner.stack(left)


def _calling(call: Call, interner: Interner, otherwise: Applier) -> Applier:
    instruction = call.instruction
    function, operands, results = instruction.function, instruction.operands, instruction.results
    on_mismatch = () if instruction.drops_mismatch else None

    def run(stack: Handles) -> Handles | None:
        if len(stack) != operands:
            return otherwise(stack)
        try:
            result = function(*[handle.value for handle in stack])
        except TypeMismatch:
            return on_mismatch
        except OutOfTime:
            raise
        except Exception:
            return None
        if results != 1:
            return interner.stack(result if results else ())
        handle = interner.handle(result)
        return (handle,) if handle else None

    return run


def _rearranging(call: Call, interner: Interner, otherwise: Applier) -> Applier:
    """The function never looks at what it moves, so it can move the handles themselves."""
    instruction = call.instruction
    function, operands = instruction.function, instruction.operands
    if instruction.padding is not None:  # it may make up values
        return otherwise

    def run(stack: Handles) -> Handles | None:
        if (below := len(stack) - operands) < 0:
            return otherwise(stack)
        handles: deque[Handle] = deque(stack[:below])
        try:
            function(handles, *[handle.value for handle in stack[below:]])
        except TypeMismatch:
            return stack[:below] if instruction.drops_mismatch else None
        except OutOfTime:
            raise
        except Exception:
            return None
        return tuple(handles)

    return run


def _running_a_string(call: Call, session: Session, interner: Interner) -> Applier:
    def run(stack: Handles) -> Handles | None:
        if not (stack and isinstance(stack[-1].value, str)):
            return None
        machine = _silent_machine()
        machine.stack.extend(handle.value for handle in stack)
        limit = StepLimit(STEPS_IN_A_STRING)
        try:
            Evaluator(session.language, session.dialect, machine, None, limit).run([call])
        except OutOfTime:
            raise
        except ProgramError:
            return None
        return interner.stack(machine.stack)

    return run
