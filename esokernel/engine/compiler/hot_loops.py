"""Decides when a loop is worth compiling, and compiles it again when an assumption fails."""

from collections.abc import Callable
from typing import TYPE_CHECKING, TypeAlias

from esokernel.engine.language import Language
from esokernel.engine.machine import Machine
from esokernel.engine.steps import Step

if TYPE_CHECKING:
    from esokernel.engine.compiler.control import LoopCompiler
    from esokernel.engine.divergence import Comparison

ROUNDS_BEFORE_COMPILING = 150
MOST_COMPILATIONS = 12

# Gives the position to go on from, or its complement if an assumption failed there, or None if
# the loop's assumptions did not hold to begin with.
CompiledLoop: TypeAlias = Callable[[Machine], int | None]


class HotLoops:
    def __init__(
        self,
        steps: list[Step],
        language: Language,
        compile_after: int,
        comparison: "Comparison | None",
    ) -> None:
        self._comparison = comparison
        self._divergences = 0
        self._steps = steps
        self._language = language
        self._compile_after = compile_after
        self._rounds: dict[int, int] = {}
        self._compilations: dict[int, int] = {}
        self._compiled: dict[int, CompiledLoop] = {}
        self._compiler: LoopCompiler | None = None

    def enter(self, head: int, machine: Machine) -> int:
        """Call this on a jump back to `head`. Returns the position that the evaluator goes to."""
        if self._comparison and len(self._comparison.found) != self._divergences:
            self._divergences = len(self._comparison.found)
            self._compiled.clear()
        loop = self._compiled.get(head)
        if loop is None:
            rounds = self._rounds[head] = self._rounds.get(head, 0) + 1
            if rounds <= self._compile_after:
                return head
            loop = self._compiled[head] = self._compile(head, machine)
        machine.position = head
        position = loop(machine)
        if position is not None and position >= 0:
            return position
        assert self._compiler is not None
        if position is None:
            self._compiler.feedback.note_entry(head, machine)
        else:
            self._compiler.feedback.note_miss(~position, machine)
        if self._compilations[head] < MOST_COMPILATIONS:
            del self._compiled[head]
            self._rounds[head] = self._compile_after * 3 // 4
        return head if position is None else ~position

    def _compile(self, head: int, machine: Machine) -> CompiledLoop:
        # Imported here, so that a program without busy loops never pays for it.
        from esokernel.engine.compiler.control import LoopCompiler

        self._compiler = self._compiler or LoopCompiler(
            self._steps, self._language, self._comparison
        )
        count = self._compilations[head] = self._compilations.get(head, 0) + 1
        loop = self._compiler.compile(head, machine, guesses=count < MOST_COMPILATIONS)
        return loop or (lambda _: head)
