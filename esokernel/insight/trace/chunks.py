"""Copy-on-write chunks: copies of a changing list share the chunks that have not changed."""

from collections.abc import Collection, Iterable, Sequence, Sized
from contextlib import suppress
from itertools import chain, islice
from math import ceil, hypot
from sys import getsizeof
from typing import NamedTuple, TypeAlias

from esokernel.engine.limits import BYTES_AN_ITEM, BYTES_AN_OBJECT
from esokernel.engine.values import POINTER_BYTES, List, Tuple, Value, size_of

VALUES_A_CHUNK = 1024
LARGE_BYTES = 4096
LARGEST_SMALL_NUMBER = 2.0**60


def bytes_of(value: Value) -> int:
    """Estimates a value's memory. What a list shares with other values is counted all the same."""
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
    """A slice of a list. Large values are weighed by id, so that one that is shared counts once."""

    __slots__ = ("bytes", "large", "values")

    def __init__(self, values: tuple[Value, ...]) -> None:
        self.values = values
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


Chunks: TypeAlias = tuple[Chunk, ...]  # all but the first and the last are full


class Clean(NamedTuple):
    """An earlier copy's values from `start` up to `stop` are still there, `shift` places lower."""

    start: int
    stop: int
    shift: int = 0

    @property
    def size(self) -> int:
        return max(self.stop - self.start, 0)


def chunked(values: Sequence[Value], earlier: Chunks, clean: Clean) -> Chunks:
    """A copy of the values, which shares the earlier one's full chunks wherever it can."""
    odd = len(earlier[0].values) % VALUES_A_CHUNK if earlier else 0
    stop = min(clean.stop, len(values) + clean.shift)
    first = max(ceil((clean.start - odd) / VALUES_A_CHUNK), 0)
    shared = earlier[bool(odd) : -1][first : max(stop - odd, 0) // VALUES_A_CHUNK]
    below = odd + first * VALUES_A_CHUNK - clean.shift if shared else 0
    above = len(values) - below - len(shared) * VALUES_A_CHUNK
    upwards, downwards = iter(values), reversed(values)
    bottom = [Chunk(tuple(islice(upwards, size))) for size in _sizes(below)]
    top = [Chunk(tuple(islice(downwards, size))[::-1]) for size in _sizes(above)]
    return (*bottom, *shared, *reversed(top))


def _sizes(count: int) -> list[int]:
    """The sizes of the chunks for so many values. Only the first may not be full."""
    full, rest = divmod(count, VALUES_A_CHUNK)
    return [rest] * bool(rest) + [VALUES_A_CHUNK] * full


def values_in(chunks: Chunks) -> Iterable[Value]:
    return chain.from_iterable(chunk.values for chunk in chunks)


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
