"""What the running program has shown about its values, for the next compilation to assume."""

from collections import Counter
from contextlib import suppress
from typing import NamedTuple

from esokernel.engine.compiler.flow import Flow
from esokernel.engine.errors import ProgramError
from esokernel.engine.kinds import BIT, Kind, kind_of
from esokernel.engine.machine import Machine, top_values
from esokernel.engine.steps import CallStep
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


def _kind_seen(value: Value) -> Kind:
    """One sighting of an integer says little about the next, but its sign tends to hold."""
    return kind_of(value) | BIT if type(value) is int else kind_of(value)


class Feedback:
    def __init__(self, flow: Flow) -> None:
        self._flow = flow
        self._entries: dict[int, Entry] = {}
        self._operands: dict[int, list[Kind]] = {}
        self._misses: Counter[int] = Counter()

    def note_entry(self, head: int, machine: Machine) -> Entry:
        """Returns an entry that covers this one and all earlier ones."""
        entry = Entry(
            [_kind_seen(value) for value in top_values(machine.stack, MOST_SLOTS)],
            len(machine.stack) <= MOST_SLOTS,
            {name: _kind_seen(machine.variables.get(name)) for name in self._flow.variables(head)},
            bool(machine.loops) and type(machine.loops[-1].items) is RANGE_ITERATOR,
        )
        if earlier := self._entries.get(head):
            from_top = zip(reversed(earlier.slots), reversed(entry.slots), strict=False)
            entry = Entry(
                [old.widened(new) for old, new in from_top][::-1],
                earlier.whole_stack
                and entry.whole_stack
                and len(earlier.slots) == len(entry.slots),
                {
                    name: old.widened(entry.variables[name])
                    for name, old in earlier.variables.items()
                },
                earlier.counts and entry.counts,
            )
        self._entries[head] = entry
        return entry

    def note_miss(self, position: int, machine: Machine) -> None:
        self._misses[position] += 1
        step = self._flow.steps[position]
        assert isinstance(step, CallStep)
        with suppress(ProgramError):  # the evaluator is about to raise it properly
            seen = [_kind_seen(value) for value in step.operands(machine)]
            earlier = self._operands.get(position, [BIT if k.allows(int) else k for k in seen])
            self._operands[position] = [a.widened(b) for a, b in zip(earlier, seen, strict=True)]

    def operands_at(self, position: int) -> list[Kind] | None:
        return self._operands.get(position)

    def keeps_missing(self, position: int) -> bool:
        return self._misses[position] >= MOST_MISSES
