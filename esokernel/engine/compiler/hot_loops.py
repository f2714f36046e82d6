"""Decides when a loop is worth compiling, and compiles it again when an assumption fails.

Compiling is paid for in lines of generated code. A program starts with some credit, and earns more
as the evaluator runs its loops, so compiling never takes much longer than evaluating already has.
"""

from collections import defaultdict
from math import inf

from esokernel.engine.bytecode.steps import Run, Step
from esokernel.engine.compiler.code import CannotCompile, CompiledLoop, Effort, Exit, TooCostly
from esokernel.engine.compiler.context import Context
from esokernel.engine.compiler.feedback import Feedback
from esokernel.engine.compiler.flow import Flow
from esokernel.engine.hooks import ROUNDS_SAMPLED, CompilePolicy
from esokernel.engine.machine import Machine
from esokernel.engine.output import release

FEW_ROUNDS = 4
MOST_COMPILATIONS = 24
MOST_LINES = 30_000
STEPS_A_LINE = 60  # evaluating this many takes about as long as compiling one line
LEAST_LINES_A_STEP = 2
SECONDS_A_LINE = 30e-6
SECONDS_TO_IMPORT = 0.1


class _Loop:
    def __init__(self, due: float) -> None:
        self.rounds = 0  # that the evaluator has run since the last compilation
        self.due = due
        self.compiled: CompiledLoop | None = None
        self.compilations = 0
        self.lines_needed = 0.0
        self.is_sampled = False


def _lines_in_time(machine: Machine) -> float:
    return min(MOST_LINES, (machine.budget.seconds_left() - SECONDS_TO_IMPORT) / SECONDS_A_LINE)


class HotLoops:
    def __init__(
        self, steps: list[Step], runs: list[Run], policy: CompilePolicy, rounds: dict[int, int]
    ) -> None:
        """`rounds` has those that each loop has run so far, by its head."""
        self._runs, self._policy, self._comparison = runs, policy, policy.comparer
        self._flow = Flow(steps)
        self._feedback = Feedback(self._flow, policy.language)
        self._divergences = 0
        self._loops: defaultdict[int, _Loop] = defaultdict(lambda: _Loop(policy.compile_after))
        for head, count in rounds.items():
            self._loops[head].rounds = count

    def enter(self, head: int, machine: Machine) -> int:
        """Call this on a jump back to `head`. Returns the position that the evaluator goes to."""
        loop = self._loops[head]
        if not loop.compiled:
            loop.rounds += 1
            if loop.rounds > loop.due - ROUNDS_SAMPLED:
                self._prepare(loop, head, machine)
            if not loop.compiled:
                return head
        machine.position = head
        held: list[str] = []
        try:
            reason, position = loop.compiled(machine, held)
        finally:
            if held:
                release(held, machine)
        if reason is Exit.HANDED_OVER:
            self._drop_settled_comparisons()
            return position
        if reason is Exit.GUARD_FAILED:
            self._feedback.note_miss(position, machine)
        else:
            self._feedback.note_entry(head, machine)
        if loop.compilations < MOST_COMPILATIONS:
            loop.compiled, loop.due = None, self._policy.compile_after // 4
        return position

    def _drop_settled_comparisons(self) -> None:
        """Once a difference of the dialects has been found, no code need look for it."""
        if self._comparison and len(self._comparison.found) != self._divergences:
            self._divergences = len(self._comparison.found)
            for loop in self._loops.values():
                loop.compiled = None

    def _prepare(self, loop: _Loop, head: int, machine: Machine) -> None:
        if not loop.is_sampled:
            loop.is_sampled = True
            self._feedback.sample(head, self._runs)
            if head in self._flow.enclosing:
                self._hasten(self._loops[self._flow.enclosing[head]], loop)
        if loop.rounds <= loop.due:
            return
        self._drop_settled_comparisons()
        length = self._flow.loop_ends[head] - head
        self._policy.credit += loop.rounds * length / STEPS_A_LINE
        loop.rounds = 0
        needed = max(loop.lines_needed, length * LEAST_LINES_A_STEP)
        if needed > _lines_in_time(machine):
            loop.due = inf
        elif needed > self._policy.credit:
            loop.due = (needed - self._policy.credit) * STEPS_A_LINE / length
        else:
            self._compile(loop, head, machine)

    def _hasten(self, outer: _Loop, inner: _Loop) -> None:
        """If the inner loop is brief, the one round it is busy too, and one function will do."""
        if outer.rounds >= FEW_ROUNDS and not outer.is_sampled:
            outer.due = min(outer.due, outer.rounds + FEW_ROUNDS)
            inner.due += self._policy.compile_after

    def _compile(self, loop: _Loop, head: int, machine: Machine) -> None:
        # Imported here, so that a run with no time to compile does not pay for it.
        from esokernel.engine.compiler.codegen import compile_loop

        guesses = loop.compilations + 1 < MOST_COMPILATIONS
        context = Context(self._flow, self._feedback, self._comparison, machine, guesses)
        effort = Effort(min(self._policy.credit, _lines_in_time(machine)))
        try:
            loop.compiled = compile_loop(head, context, self._policy.language.every_value, effort)
            loop.compilations += 1
            loop.lines_needed = effort.spent
        except TooCostly:
            is_last_try = effort.allowed >= MOST_LINES
            loop.lines_needed = inf if is_last_try else min(3 * effort.spent, MOST_LINES)
        except CannotCompile:
            loop.due = inf
        self._policy.credit -= effort.spent
