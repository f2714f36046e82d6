"""Control-flow analysis: finds a program's loops, and where its branches meet again."""

from collections.abc import Callable, Iterable
from contextlib import suppress

from esokernel.engine.bytecode.lowering import jump_target, loop_ends
from esokernel.engine.bytecode.steps import (
    BeginLoop,
    CallStep,
    GatherAll,
    Goto,
    PushValue,
    Step,
    Store,
    Test,
)
from esokernel.engine.errors import ProgramError

_VARIABLE = ("variable", "variable or nothing")
STEPS_A_LINE = 20  # looking through this many takes about as long as writing a line


class Flow:
    def __init__(self, steps: list[Step]) -> None:
        self.steps = steps
        self.loop_ends = loop_ends(steps)
        self.enclosing: dict[int, int] = {}  # for a loop inside another: the head of that one
        still_open: list[int] = []
        for head in sorted(self.loop_ends):
            while still_open and self.loop_ends[still_open[-1]] <= head:
                still_open.pop()
            if still_open:
                self.enclosing[head] = still_open[-1]
            still_open.append(head)
        self._targets = {jump_target(step) for step in steps}

    def body(self, head: int) -> list[Step]:
        return self.steps[head : self.loop_ends[head]]

    def is_innermost(self, head: int) -> bool:
        return head not in self.enclosing.values()

    def variables(self, head: int) -> list[str]:
        names = (
            step.argument
            for step in self.body(head)
            if isinstance(step, CallStep)
            and (step.instruction.stores or step.instruction.reads in _VARIABLE)
        )
        return list(dict.fromkeys(names))

    def stored(self, head: int) -> list[str]:
        return [step.argument for step in self.body(head) if isinstance(step, Store)]

    def opening_of(self, end: int) -> tuple[BeginLoop, int]:
        """The first step and the head of the loop over a sequence whose last step is at `end`."""
        again = self.steps[end - 1]
        assert isinstance(again, Goto)
        opening = self.steps[again.target - 1]
        assert isinstance(opening, BeginLoop)
        return opening, again.target

    def reads(self, source: str, head: int) -> bool:
        return any(s.instruction and s.instruction.reads == source for s in self.body(head))

    def prints(self, head: int) -> bool:
        """By a fast form, whose text may be held back."""
        return any(f.prints for s in self.body(head) if s.instruction for f in s.instruction.fast)

    def ends_round(self, position: int) -> bool:
        step = self.steps[position]
        return isinstance(step, GatherAll) or (isinstance(step, Goto) and step.target <= position)

    def has_branches(self, head: int) -> bool:
        return any(isinstance(step, Test) for step in self.body(head))

    def meeting_point(
        self, starts: Iterable[int], loop: range, spend: Callable[[float], None]
    ) -> int | None:
        """The first position in `loop` that two of the starts reach by going forwards."""
        origins = {start: start for start in starts if start in loop and start != loop.start}
        meetings: set[int] = set()
        while origins:
            spend(1 / STEPS_A_LINE)
            position = min(origins)
            if position in meetings:
                return position
            origin = origins.pop(position)
            if not origins:
                break
            for following in self._successors(position):
                is_ahead = position < following < loop.stop
                if is_ahead and origins.setdefault(following, origin) != origin:
                    meetings.add(following)
        return None

    def _successors(self, position: int) -> list[int]:
        step, previous = self.steps[position], self.steps[position - 1]
        target = jump_target(step)
        if target is None:
            return [position + 1]
        if isinstance(step, Goto):
            return [target]
        # A language without a plain jump tests a constant instead.
        is_entered_once = position not in self._targets
        if isinstance(step, Test) and isinstance(previous, PushValue) and is_entered_once:
            with suppress(ProgramError):
                jumps = bool(step.instruction.function(previous.value)) is step.jumps_if
                return [target if jumps else position + 1]
        return [position + 1, target]
