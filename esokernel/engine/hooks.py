"""What the evaluator calls out to."""

from typing import Protocol

from esokernel.engine.bytecode.steps import Step
from esokernel.engine.machine import Machine
from esokernel.engine.source import Span


class Watcher(Protocol):
    """Sees each visible step. `site` is the step's span or, in a subprogram, its caller's.

    One for which those two calls cost too much can also have `drive(machine)`. In a run without a
    deadline, that runs the machine's program to its end in the place of `_run_watched`.
    """

    def start(self, program: list[Step], machine: Machine) -> None: ...
    def before(self, step: Step, site: Span, machine: Machine) -> None: ...
    def after(self, step: Step, site: Span, machine: Machine) -> None: ...
