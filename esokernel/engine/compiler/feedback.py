"""Type feedback: records the values that a loop meets, for the next compilation to assume."""

from collections import Counter
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from esokernel.engine.bytecode.steps import CallStep, Run
from esokernel.engine.compiler.flow import Flow
from esokernel.engine.errors import ProgramError
from esokernel.engine.instructions import Instruction
from esokernel.engine.kinds import ANY, BIT, Kind, kind_of
from esokernel.engine.machine import Machine, top_values
from esokernel.engine.values import Value

MOST_SLOTS = 8
MOST_MISSES = 3
RANGE_ITERATOR = type(iter(range(0)))


class Entry(NamedTuple):
    """How things stand whenever a compiled loop is entered."""

    slots: list[Kind]
    whole_stack: bool
    variables: dict[str, Kind]
    counts: bool  # the innermost running loop goes through a range

    def widened(self, later: "Entry") -> "Entry":
        from_top = zip(reversed(self.slots), reversed(later.slots), strict=False)
        return Entry(
            [old.widened(new) for old, new in from_top][::-1],
            self.whole_stack and later.whole_stack and len(self.slots) == len(later.slots),
            {name: old.widened(later.variables[name]) for name, old in self.variables.items()},
            self.counts and later.counts,
        )


def _kind_seen(value: Value) -> Kind:
    """One sighting of an integer says little about the next, but its sign tends to hold."""
    return kind_of(value) | BIT if type(value) is int else kind_of(value)


class Feedback:
    def __init__(self, flow: Flow, usual_value: Kind) -> None:
        self._flow = flow
        self._usual_value = usual_value
        self._entries: dict[int, Entry] = {}
        self._operands: dict[int, list[Kind]] = {}
        self._cases: dict[int, Instruction | None] = {}
        self._sampled: set[int] = set()
        self._misses: Counter[int] = Counter()

    def note_entry(self, head: int, machine: Machine) -> Entry:
        """Returns an entry that covers this one and all earlier ones."""
        entry = Entry(
            [_kind_seen(value) for value in top_values(machine.stack, MOST_SLOTS)],
            len(machine.stack) <= MOST_SLOTS,
            {name: _kind_seen(machine.variables.get(name)) for name in self._flow.variables(head)},
            bool(machine.loops) and type(machine.loops[-1].items) is RANGE_ITERATOR,
        )
        self._entries[head] = self._entries[head].widened(entry) if head in self._entries else entry
        return self._entries[head]

    def sample(self, head: int, runs: list[Run]) -> None:
        """Have the evaluator report the operands of each step of a loop, the next time it runs."""

        def run_once(position: int, run: Run, machine: Machine) -> int | None:
            runs[position] = run
            self._note_operands(position, machine)
            return run(machine)

        for position, step in enumerate(self._flow.body(head), head):
            has_choice = isinstance(step, CallStep) and (
                step.instruction.fast or step.instruction.special_case
            )
            if has_choice and position not in self._sampled:
                self._sampled.add(position)
                runs[position] = partial(run_once, position, runs[position])

    def note_miss(self, position: int, machine: Machine) -> None:
        self._misses[position] += 1
        self._note_operands(position, machine)

    def _note_operands(self, position: int, machine: Machine) -> None:
        step = self._flow.steps[position]
        assert isinstance(step, CallStep)
        values: list[Value] = []
        with suppress(ProgramError):  # the evaluator is about to raise it properly
            values = step.operands(machine)
        if step.instruction.special_case:
            values = top_values(machine.stack, MOST_SLOTS)
            self._cases[position] = step.instruction.special_case(step.instruction, values)
        seen = list(map(_kind_seen, values))
        earlier = self._operands.get(position, [])
        if len(earlier) != len(seen):
            earlier = list(map(self._first_guess, seen))
        self._operands[position] = [a.widened(b) for a, b in zip(earlier, seen, strict=True)]

    def _first_guess(self, seen: Kind) -> Kind:
        if self._usual_value is not ANY and self._usual_value.covers(seen):
            return self._usual_value if seen.allows(int) else seen
        return BIT if seen.allows(int) else seen

    def expected_operands(self, position: int, count: int) -> list[Kind]:
        kinds = [self._usual_value] * count + self._operands.get(position, [])
        return kinds[len(kinds) - count :]

    def special_case(self, position: int) -> Instruction | None:
        return None if self.keeps_missing(position) else self._cases.get(position)

    def keeps_missing(self, position: int) -> bool:
        return self._misses[position] >= MOST_MISSES
