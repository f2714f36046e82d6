"""What lasts from one cell to the next, and the bounded history of it that undo uses."""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from typing import Generic, NamedTuple, TypeVar

from esokernel.engine.language import Language
from esokernel.engine.limits import BYTES_AN_ITEM, SECONDS_AN_ITEM
from esokernel.engine.machine import Machine
from esokernel.engine.values import Value, measure

UNDO_STEPS = 100
UNDO_ITEMS = 2_000_000
MOST_VALUES_COMPARED = 1_000
MOST_BYTES_AN_ITEM = 4 * BYTES_AN_ITEM
ITEMS_WORTH_FREEING = 100_000

Entry = TypeVar("Entry")


class State(NamedTuple):
    """Never changed: values are immutable, so a shallow copy is a snapshot."""

    stack: tuple[Value, ...]
    variables: Mapping[str, Value]
    arrays: Mapping[str, tuple[Value, ...]]
    unread_input: tuple[str, ...]

    @classmethod
    def initial(cls, language: Language) -> "State":
        return cls(tuple(language.initial_stack), {}, {}, ())

    @classmethod
    def of(cls, machine: Machine) -> "State":
        arrays = {name: tuple(array) for name, array in machine.arrays.items()}
        return cls(tuple(machine.stack), machine.variables, arrays, machine.input.unread())

    def values(self) -> Sequence[Value]:
        if not (self.variables or self.arrays or self.unread_input):
            return self.stack
        elements = (element for array in self.arrays.values() for element in array)
        return [*self.stack, *self.variables.values(), *elements, *self.unread_input]

    def seconds_to_copy(self) -> float:
        """A run copies it in and out, and the history measures it."""
        return 2 * (len(self.stack) + sum(map(len, self.arrays.values()))) * SECONDS_AN_ITEM

    def items_beside(self, other: "State") -> int:
        """About how many items it takes to keep this state as well as `other`."""
        mine, theirs = self.values(), other.values()
        if len(mine) > MOST_VALUES_COMPARED:
            return measure(mine)[0]
        shared = set(map(id, theirs[:MOST_VALUES_COMPARED]))
        return len(mine) + measure([value for value in mine if id(value) not in shared])[0]


class History(Generic[Entry]):
    """Earlier states, or names for them. The oldest go first; the newest stays, however large."""

    def __init__(self) -> None:
        self.entries: deque[tuple[Entry, int]] = deque()  # with the items that each one holds
        self.items = 0

    def __len__(self) -> int:
        return len(self.entries)

    def __iter__(self) -> Iterator[Entry]:
        return (entry for entry, _ in self.entries)

    def push(self, entry: Entry, items: int) -> None:
        self.entries.append((entry, items))
        self.items += items
        while len(self) > UNDO_STEPS or (len(self) > 1 and self.items > UNDO_ITEMS):
            self.items -= self.entries.popleft()[1]

    def pop(self) -> Entry:
        entry, items = self.entries.pop()
        self.items -= items
        return entry

    def drop_large(self) -> bool:
        """Drop the oldest until the rest are small. Returns whether any had to go."""
        length = len(self)
        while self.items > ITEMS_WORTH_FREEING:
            self.items -= self.entries.popleft()[1]
        return len(self) < length

    def copy(self) -> "History[Entry]":
        twin: History[Entry] = History()
        twin.entries, twin.items = self.entries.copy(), self.items
        return twin
