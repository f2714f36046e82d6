"""What the evaluator calls out to."""

from abc import abstractmethod
from typing import Protocol

from esokernel.engine.bytecode.steps import Step
from esokernel.engine.errors import OutOfSteps
from esokernel.engine.machine import Machine
from esokernel.engine.source import Span


class Watcher(Protocol):
    """Sees each visible step. `site` is the step's span or, in a subprogram, its caller's."""

    def start(self, program: list[Step], machine: Machine) -> None: ...
    def before(self, step: Step, site: Span, machine: Machine) -> None: ...
    def after(self, step: Step, site: Span, machine: Machine) -> None: ...


class Driver(Watcher):
    """A watcher that brings its own loop, because two calls a step would cost it too much."""

    @abstractmethod
    def drive(self, machine: Machine) -> None:
        """Run the machine's program to its end. In a run with a deadline, the evaluator does."""


class StepLimit:
    """A watcher that raises OutOfSteps. Unlike a deadline, it is the same on any computer."""

    def __init__(self, steps: int) -> None:
        self.steps = self.steps_left = steps

    def start(self, program: list[Step], machine: Machine) -> None:
        pass

    def before(self, step: Step, site: Span, machine: Machine) -> None:
        self.steps_left -= 1
        if self.steps_left < 0:
            raise OutOfSteps(f"was still running after {self.steps:,} steps")

    def after(self, step: Step, site: Span, machine: Machine) -> None:
        pass
