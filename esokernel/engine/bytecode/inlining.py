"""Inlining: a constant string that is run as code is lowered in place, where it can be compiled.

Only a string that cannot tell the difference is treated so: see `can_be_inlined`.
"""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from esokernel.engine.bytecode.steps import BeginLoop, CallStep, EndLoop, Step
from esokernel.engine.machine import Machine
from esokernel.engine.nodes import Call


class StringCall(NamedTuple):
    """A step of the user's own source, and the string that it runs as code."""

    step: Step
    text: str


class EnterString(CallStep):
    """Pops the string, whose steps follow."""

    __slots__ = ("fresh_stack", "text")

    def __init__(self, call: Call, text: str, fresh_stack: bool) -> None:
        super().__init__(call)
        self.text = text
        self.fresh_stack = fresh_stack

    def run(self, machine: Machine) -> None:
        machine.stack.pop()
        if self.fresh_stack:
            machine.outer_stacks.append(machine.stack)
            machine.stack = deque()


class LeaveString(Step):
    __slots__ = ("fresh_stack",)

    def __init__(self, call: Call, fresh_stack: bool) -> None:
        super().__init__(call.span, call.instruction)
        self.fresh_stack = fresh_stack

    def run(self, machine: Machine) -> None:
        if self.fresh_stack:
            machine.return_to(machine.outer_stacks.pop())


def can_be_inlined(steps: Sequence[Step]) -> bool:
    """Whether a string's steps neither call another, nor look at the machine or an outer loop."""
    loops = 0
    for step in steps:
        loops += isinstance(step, BeginLoop) - isinstance(step, EndLoop)
        if isinstance(step, CallStep):
            instruction = step.instruction
            if instruction.takes_machine or (instruction.reads and not loops):
                return False
    return True


def inlined_string_at(steps: Sequence[Step], position: int) -> StringCall | None:
    """The steps of an inlined string all have the span of its caller."""
    if isinstance(steps[position], EnterString | LeaveString):
        return None
    for earlier in range(position, -1, -1):
        step = steps[earlier]
        if isinstance(step, EnterString):
            return StringCall(step, step.text)
        if step.span != steps[position].span:
            break
    return None
