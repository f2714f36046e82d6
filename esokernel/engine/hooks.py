"""What the evaluator calls out to."""

from abc import ABC, abstractmethod
from typing import Protocol

from esokernel.engine.bytecode.inlining import StringCall
from esokernel.engine.bytecode.steps import CallStep
from esokernel.engine.errors import OutOfSteps, ProgramError
from esokernel.engine.language import Language
from esokernel.engine.machine import Machine, Run, Step
from esokernel.engine.source import Span

ROUNDS_BEFORE_COMPILING = 150
ROUNDS_SAMPLED = 30  # the last of those, in which the compiler notes the operands of each step
FREE_LINES = 3_000  # that the compiler may write before any loop has paid for them


class Watcher:
    """Sees each visible step. `site` is the step's span or, in a subprogram, its caller's."""

    def start(self, program: list[Step], machine: Machine) -> None: ...
    def before(self, step: Step, site: Span, machine: Machine) -> None: ...
    def after(self, step: Step, site: Span, machine: Machine) -> None: ...


class Driver(Watcher, ABC):
    """A watcher that brings its own loop, because two calls a step would cost it too much."""

    @abstractmethod
    def drive(self, machine: Machine) -> None:
        """Run the machine's program to its end. In a run with a deadline, the evaluator does."""


class StepLimit(Watcher):
    """Raises OutOfSteps. Unlike a deadline, it is the same on any computer."""

    def __init__(self, steps: int) -> None:
        self.steps = self.steps_left = steps

    def before(self, step: Step, site: Span, machine: Machine) -> None:
        self.steps_left -= 1
        if self.steps_left < 0:
            raise OutOfSteps(f"was still running after {self.steps:,} steps")


class Comparer(Protocol):
    """Looks for steps whose result depends on the dialect. `dialects/compare.py` explains each."""

    found: dict[str, str]

    def watches(self, step: Step) -> bool: ...
    def runner(self, step: Step) -> Run: ...
    def is_settled(self, step: CallStep, text: str, is_alone: bool, machine: Machine) -> bool: ...
    def add_note(self, error: ProgramError, machine: Machine, call: StringCall | None) -> None: ...


class CompilePolicy:
    """One for a whole run, however many strings it runs as code."""

    def __init__(self, language: Language, compile_after: int, comparer: Comparer | None) -> None:
        self.language, self.compile_after, self.comparer = language, compile_after, comparer
        self.credit: float = FREE_LINES
