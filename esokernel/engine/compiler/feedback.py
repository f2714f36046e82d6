"""Type feedback: records the values that a loop meets, for the next compilation to assume."""

from collections import Counter
from contextlib import suppress
from functools import partial
from operator import or_
from typing import NamedTuple

from esokernel.engine.bytecode.steps import CallStep, Run
from esokernel.engine.compiler.flow import Flow
from esokernel.engine.errors import ProgramError
from esokernel.engine.instructions import Instruction
from esokernel.engine.kinds import ANY, BIT, COUNTER, Kind, kind_of
from esokernel.engine.language import Language
from esokernel.engine.machine import Machine, top_values
from esokernel.engine.values import Elements, Value, as_element

MOST_SLOTS = 8
MOST_MISSES = 3


class EntryState(NamedTuple):
    """How things stand whenever a compiled loop is entered."""

    slots: list[Elements]
    whole_stack: bool
    variables: dict[str, Elements]
    iterator: type | None  # what the innermost running loop takes its elements from

    def widened(self, later: "EntryState") -> "EntryState":
        from_top = zip(reversed(self.slots), reversed(later.slots), strict=False)
        return EntryState(
            [old.widened(new) for old, new in from_top][::-1],
            self.whole_stack and later.whole_stack and len(self.slots) == len(later.slots),
            {name: old.widened(later.variables[name]) for name, old in self.variables.items()},
            self.iterator if self.iterator is later.iterator else None,
        )


class Feedback:
    def __init__(self, flow: Flow, language: Language) -> None:
        self._flow = flow
        self._every_value = language.every_value
        self._usual_value = language.usual_value & language.every_value
        self._entries: dict[int, EntryState] = {}
        self._operands: dict[int, list[Elements]] = {}
        self._cases: dict[int, Instruction | None] = {}
        self._sampled: set[int] = set()
        self._misses: Counter[int] = Counter()

    def _seen(self, value: Value) -> Elements:
        return as_element(value, self._kind_seen)

    def _kind_seen(self, value: Value) -> Kind:
        """One sighting of an integer says little about the next, but its sign tends to hold."""
        kind = kind_of(value)
        if type(value) is not int:
            return kind
        is_usual = self._usual_value is not ANY and self._usual_value.covers(kind)
        return self._usual_value if is_usual else COUNTER.widened(kind)

    def _seen_closely(self, value: Value) -> Elements:
        return Elements(kind_of(value) | BIT) if type(value) is int else self._seen(value)

    def note_entry(self, head: int, machine: Machine) -> EntryState:
        """Returns an entry that covers this one and all earlier ones."""
        # Where all integers have bounds, closer ones spare checks. Inner loops soon leave them.
        is_close = self._every_value is not ANY and head not in self._flow.enclosing
        seen = self._seen_closely if is_close else self._seen
        entry = EntryState(
            list(map(seen, top_values(machine.stack, MOST_SLOTS))),
            len(machine.stack) <= MOST_SLOTS,
            {name: seen(machine.variables.get(name)) for name in self._flow.variables(head)},
            type(machine.loops[-1].items) if machine.loops else None,
        )
        self._entries[head] = self._entries.get(head, entry).widened(entry)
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
        seen = list(map(self._seen, values))
        earlier = self._operands.get(position, [])
        self._operands[position] = (
            list(map(or_, earlier, seen)) if len(earlier) == len(seen) else seen
        )

    def expected_operands(self, position: int, count: int) -> list[Elements]:
        expected = [Elements(self._usual_value)] * count + self._operands.get(position, [])
        return expected[len(expected) - count :]

    def special_case(self, position: int) -> Instruction | None:
        return None if self.keeps_missing(position) else self._cases.get(position)

    def keeps_missing(self, position: int) -> bool:
        return self._misses[position] >= MOST_MISSES
