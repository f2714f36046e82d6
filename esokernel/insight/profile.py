"""Counts how often each instruction of a program runs."""

from collections import Counter

from esokernel.engine.bytecode.steps import Step
from esokernel.engine.hooks import Watcher
from esokernel.engine.machine import Machine
from esokernel.engine.source import Span


class Profiler(Watcher):
    """What a string does when it is run as code is not counted: it has no place."""

    def __init__(self) -> None:
        self._runs: dict[Step, int] = {}

    def start(self, program: list[Step], machine: Machine) -> None:
        self._runs |= {step: 0 for step in program if step.visible}

    def before(self, step: Step, site: Span, machine: Machine) -> None:
        if step in self._runs:
            self._runs[step] += 1

    def counts(self) -> Counter[Span]:
        counts: Counter[Span] = Counter()
        for step, runs in self._runs.items():
            counts[step.span] = max(counts[step.span], runs)
        return counts
