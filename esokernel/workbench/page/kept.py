"""The states that cells have left, by key, within the bound that undo has."""

import pickle
from collections import Counter
from collections.abc import Container
from contextlib import suppress
from hashlib import blake2b
from io import BytesIO
from typing import NamedTuple

from esokernel.engine.language import Language
from esokernel.engine.values import measure, size_of
from esokernel.state import MOST_VALUES_COMPARED, UNDO_ITEMS, State

MOST_ITEMS_DIGESTED = 2_000
LARGE = 100  # items in a value that is counted once, however many states share it
ITEMS_A_STATE = 50  # for what it takes to keep even an empty one


class StateKey(NamedTuple):
    """Names a state. Two states with one key are equal."""

    digest: bytes
    items: int


def key_for(state: State, recipe: object) -> StateKey:
    """A small state is named by what it holds, and a large one by the recipe that made it."""
    items, content = measure(state.values())[0], repr(recipe).encode()
    if items <= MOST_ITEMS_DIGESTED:
        pickler = pickle.Pickler(stream := BytesIO())
        pickler.fast = True  # or else equal values would differ by what they share
        with suppress(Exception):  # a language's own values may refuse
            pickler.dump(state)
            content = stream.getvalue()
    return StateKey(blake2b(content, digest_size=16).digest(), items)


class _Kept(NamedTuple):
    state: State
    own_items: int
    large: dict[int, int]  # the size of each large value, by its id


class KeptStates:
    def __init__(self, language: Language) -> None:
        self._language = language
        self._kept: dict[StateKey, _Kept] = {}  # the longest unused first
        self._holders = Counter[int]()
        self.items = 0
        self.initial = key_for(State.initial(language), None)

    def __contains__(self, key: object) -> bool:
        return key in self._kept or key == self.initial

    def __getitem__(self, key: StateKey) -> State:
        return State.initial(self._language) if key == self.initial else self._kept[key].state

    def keep(self, key: StateKey, state: State) -> None:
        if key in self._kept:
            self._drop(key)
        large: dict[int, int] = {}
        own_items = key.items + ITEMS_A_STATE
        if key.items > LARGE and len(values := state.values()) <= MOST_VALUES_COMPARED:
            sizes = [(id(value), size) for value in values if (size := size_of(value)) > LARGE]
            large, own_items = dict(sizes), own_items - sum(size for _, size in sizes)
        self.items += own_items + sum(n for value, n in large.items() if value not in self._holders)
        self._holders.update(large.keys())
        self._kept[key] = _Kept(state, own_items, large)

    def trim(self, spared: Container[StateKey]) -> None:
        """Drop the oldest until the bound holds, but none of those that are about to be used."""
        if self.items > UNDO_ITEMS:
            for key in [key for key in self._kept if key not in spared]:
                if self.items > UNDO_ITEMS:
                    self._drop(key)

    def _drop(self, key: StateKey) -> None:
        _, own_items, large = self._kept.pop(key)
        self.items -= own_items
        for value, size in large.items():
            self._holders[value] -= 1
            if not self._holders[value]:
                del self._holders[value]
                self.items -= size
