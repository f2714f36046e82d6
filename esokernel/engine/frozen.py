"""Copies of a changing list of values, in chunks that later copies share, and what they weigh."""

from collections.abc import Collection, Iterable, Sequence, Sized
from contextlib import suppress
from itertools import chain, islice
from math import hypot
from sys import getsizeof
from typing import TypeAlias

from esokernel.engine.limits import BYTES_AN_ITEM, BYTES_AN_OBJECT
from esokernel.engine.values import POINTER_BYTES, List, Tuple, Value, size_of

VALUES_A_CHUNK = 1024
LARGE_BYTES = 4096
LARGEST_SMALL_NUMBER = 2.0**60


def bytes_of(value: Value) -> int:
    """An estimate. What a list shares with other values is counted all the same."""
    if isinstance(value, List | Tuple):
        lists = 1 + (len(value) if value.depth > 1 else 0)
        return size_of(value) * BYTES_AN_ITEM + lists * BYTES_AN_OBJECT
    if isinstance(value, Sized) and not isinstance(value, str | range):
        return getsizeof(value) + len(value) * POINTER_BYTES
    return getsizeof(value)


def _are_small_numbers(values: Sequence[Value]) -> bool:
    with suppress(TypeError, OverflowError):
        return hypot(*values) < LARGEST_SMALL_NUMBER  # the quickest way to look at them all
    return False


class Chunk:
    """Its large values are weighed apart, by id, so that many chunks can hold one for nothing."""

    __slots__ = ("bytes", "large", "values")

    def __init__(self, values: Sequence[Value]) -> None:
        self.values = tuple(values)
        self.large: dict[int, int] = {}
        if _are_small_numbers(self.values):
            self.bytes = len(values) * BYTES_AN_ITEM
            return
        self.bytes = len(values) * POINTER_BYTES
        for key, value in dict(zip(map(id, values), values, strict=True)).items():
            if (weight := bytes_of(value)) < LARGE_BYTES:
                self.bytes += weight
            else:
                self.large[key] = weight


Frozen: TypeAlias = tuple[Chunk, ...]


def freeze(values: Sequence[Value], earlier: Frozen = (), unchanged: int = 0) -> Frozen:
    """`unchanged` is how many of the first values are still those that `earlier` has."""
    # The last chunk may not be full, so it is never shared.
    shared = earlier[:-1][: min(unchanged, len(values)) // VALUES_A_CHUNK]
    full, extra = divmod(len(values) - len(shared) * VALUES_A_CHUNK, VALUES_A_CHUNK)
    sizes, downwards = [extra] * bool(extra) + [VALUES_A_CHUNK] * full, reversed(values)
    new = [Chunk(tuple(islice(downwards, size))[::-1]) for size in sizes]
    return (*shared, *reversed(new))


def thaw(frozen: Frozen) -> Iterable[Value]:
    return chain.from_iterable(chunk.values for chunk in frozen)


def bytes_beside(chunks: Collection[Chunk], others: Collection[Chunk]) -> int:
    """What it takes to keep these chunks as well as the others."""
    mine, theirs = set(chunks), set(others)
    own = mine - theirs
    large = {key: weight for chunk in own for key, weight in chunk.large.items()}
    if large:
        for chunk in theirs:
            for key in large.keys() & chunk.large.keys():
                del large[key]
    return len(chunks) * POINTER_BYTES + sum(c.bytes for c in own) + sum(large.values())
