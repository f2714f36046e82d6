"""The context of one compilation: the program, what it has met so far, and the machine."""

from typing import NamedTuple

from esokernel.engine.bytecode.steps import Step
from esokernel.engine.compiler.feedback import Feedback
from esokernel.engine.compiler.flow import Flow
from esokernel.engine.hooks import Comparer
from esokernel.engine.machine import Machine
from esokernel.engine.values import Elements


class Context(NamedTuple):
    flow: Flow
    feedback: Feedback
    comparison: Comparer | None
    machine: Machine
    guesses: bool  # whether the code may assume, behind a guard, what it does not know

    def allows_depth(self, elements: Elements | None) -> bool:
        """Of a plain list of these, if there is one: nothing checks that as the code runs."""
        return not elements or elements.depth <= self.machine.budget.limits.depth

    def is_compared(self, step: Step) -> bool:
        return self.comparison is not None and self.comparison.watches(step)
