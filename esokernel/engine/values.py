"""Lists that know their own size, so that no value outgrows the limits unnoticed.

A list that holds another twice takes little memory, but doubles the work of printing or comparing
it. So size counts every item as often as it appears.
"""

from collections.abc import Iterable, Sequence, Sized
from contextlib import suppress
from math import log10
from typing import Any, TypeAlias, TypeVar

from esokernel.engine.limits import budget, reserve

Value: TypeAlias = Any

SMALL_BITS = 1024
POINTER_BYTES = 8


class List(list[Value]):
    """Never changed once `measured` has seen it."""

    __slots__ = ("depth", "size")
    size: int
    depth: int


class Tuple(tuple[Value, ...]):
    size: int
    depth: int


Measured = TypeVar("Measured", List, Tuple)


def size_of(value: Value) -> int:
    """The items in a value: numbers, characters, lists, and the digits of very long integers."""
    kind = type(value)
    if kind is int:
        return 1 if value.bit_length() <= SMALL_BITS else int(log10(abs(value))) + 1
    if kind is List or kind is Tuple:
        return int(value.size) + 1
    return len(value) or 1 if kind is not float and isinstance(value, Sized) else 1


def measure(items: Sequence[Value]) -> tuple[int, int]:
    """The size and depth that a list of these items has."""
    with suppress(TypeError, OverflowError):
        sum(items, 0.0)  # the quickest way to learn that all are small numbers
        return len(items), 1
    size = depth = 0
    for item in items:
        size += size_of(item)
        depth = max(depth, getattr(item, "depth", 0))
    return size, depth + 1


def measured(sequence: Measured, known: tuple[int, int] | None = None) -> Measured:
    sequence.size, sequence.depth = known or measure(sequence)
    reserve(sequence.size, len(sequence) * POINTER_BYTES)
    limits = budget().limits
    if sequence.depth > limits.depth:
        raise limits.exceeded("depth")
    return sequence


def make_list(items: Iterable[Value]) -> List:
    return measured(List(items))


def make_tuple(items: Iterable[Value]) -> Tuple:
    return measured(Tuple(items))


def reserve_text(length: int) -> None:
    reserve(length, length * 4)


def repeat_text(text: str, times: int) -> str:
    if not text or times <= 0:
        return ""
    reserve_text(len(text) * times)
    return text * times
