"""What lasts from one cell to the next, and the bounded history of it that undo uses."""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from esokernel.engine.limits import BYTES_AN_ITEM, SECONDS_AN_ITEM
from esokernel.engine.machine import Machine
from esokernel.engine.values import Value, measure

UNDO_STEPS = 100
UNDO_ITEMS = 2_000_000
MOST_VALUES_COMPARED = 1_000


class State(NamedTuple):
    """Never changed: values are immutable, so a shallow copy is a snapshot."""

    stack: tuple[Value, ...]
    variables: Mapping[str, Value]
    arrays: Mapping[str, tuple[Value, ...]]
    unread_input: tuple[str, ...]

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


class History:
    """Earlier states. The oldest go first, and the newest stays whatever its size."""

    def __init__(self) -> None:
        self._entries: deque[tuple[State, int]] = deque()
        self._items = 0

    def __len__(self) -> int:
        return len(self._entries)

    def __iter__(self) -> Iterator[State]:
        return (state for state, _ in self._entries)

    def push(self, state: State, successor: State) -> None:
        items = state.items_beside(successor)
        self._entries.append((state, items))
        self._items += items
        while len(self) > UNDO_STEPS or (len(self) > 1 and self._items > UNDO_ITEMS):
            self._items -= self._entries.popleft()[1]

    def pop(self) -> State:
        state, items = self._entries.pop()
        self._items -= items
        return state

    def copy(self) -> "History":
        twin = History()
        twin._entries, twin._items = self._entries.copy(), self._items
        return twin

    def most_bytes(self, current: State) -> int:
        """An upper estimate of the memory that this history and the current state take."""
        return (self._items + measure(current.values())[0]) * BYTES_AN_ITEM * 4
