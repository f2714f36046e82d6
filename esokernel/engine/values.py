"""Lists that know their own size, so that no value outgrows the limits unnoticed.

A list that holds another twice takes little memory, but doubles the work of printing or comparing
it. So size counts every item as often as it appears.
"""

from collections.abc import Callable, Iterable, Sequence, Sized
from functools import reduce
from itertools import islice
from math import log10
from operator import attrgetter, or_
from typing import Any, NamedTuple, TypeAlias, TypeVar

from esokernel.engine.kinds import (
    ANY,
    FLOAT,
    MODERATE,
    NOTHING,
    TEXT,
    Kind,
    instances,
    integers,
    kind_of,
)
from esokernel.engine.limits import BYTES_AN_OBJECT, budget, paced, reserve
from esokernel.engine.memory import collection_paused

Value: TypeAlias = Any

SMALL_BITS = 1024
POINTER_BYTES = 8
BYTES_OF_BULK = 300
BYTES_A_STRING = 80  # of one character, unless it is among the 256 that Python shares
FEW = 8
MOST_INSPECTED = 200  # items
ITEMS_AT_ONCE = 4096


class _Measured:
    """Never changed once `measured` has seen it."""

    # Its size and depth. Most hold only small numbers and single characters, and have no bulk.
    bulk: tuple[int, int] | None = None
    __len__: Callable[[], int]

    @property
    def size(self) -> int:
        return self.bulk[0] if self.bulk else len(self)

    @property
    def depth(self) -> int:
        return self.bulk[1] if self.bulk else 1


class List(list[Value], _Measured):
    pass


class Tuple(tuple[Value, ...], _Measured):
    pass


Measured = TypeVar("Measured", List, Tuple)
LIST, TUPLE = instances(List), instances(Tuple)
SEQUENCE = LIST | TUPLE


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
    if len(items) > FEW and (extent := _measure_alike(items)):
        return extent
    size = depth = 0
    for item in paced(items) if len(items) > FEW else items:
        kind = type(item)
        if kind is str:
            size += len(item) or 1
        elif kind is List or kind is Tuple:
            inner_size, inner_depth = item.bulk or (len(item), 1)
            size += inner_size + 1
            depth = inner_depth if inner_depth > depth else depth
        elif kind is float or (kind is int and item.bit_length() <= SMALL_BITS):
            size += 1
        else:
            size += size_of(item)
    return size, depth + 1


def _measure_alike(items: Sequence[Value]) -> tuple[int, int] | None:
    """Without a loop in Python, if all are small numbers, all strings, or all flat lists."""
    if type(items[0]) in (int, float):
        try:
            sum(items, 0.0)
            return len(items), 1
        except (TypeError, OverflowError):
            return None
    types = set(map(type, items))
    if types == {str}:
        return sum(map(len, items)) + items.count(""), 1
    if types <= {List, Tuple} and not any(map(attrgetter("bulk"), items)):
        return sum(map(len, items)) + len(items), 2
    return None


def measured(sequence: Measured, known: tuple[int, int] | None = None) -> Measured:
    size, depth = extent = known or measure(sequence)
    length = len(sequence)
    if size == length and depth == 1:
        reserve(size, length * POINTER_BYTES)
        return sequence
    reserve(size, length * POINTER_BYTES + BYTES_OF_BULK)
    if depth > 1 and depth > budget().limits.depth:
        raise budget().limits.exceeded("depth")
    sequence.bulk = extent
    return sequence


def rearranged(made: type[Measured], items: Iterable[Value], like: Value) -> Measured:
    """The items of a measured sequence, in any order. The caller announces the new one."""
    sequence = made(items)
    if like.bulk:
        sequence.bulk = like.bulk
    return sequence


def list_of_strings(strings: list[str]) -> List:
    """The caller announces it."""
    made = List(strings)
    if (size := sum(map(len, strings)) + strings.count("")) != len(strings):
        made.bulk = size, 1
    return made


class Elements(NamedTuple):
    """What the compiler knows of each element of a sequence, or of one value."""

    kind: Kind
    inner: "Elements | None" = None  # if they are lists, or tuples: what is known of theirs
    are_long: bool = False  # a string among them may have more than one character

    @property
    def are_known(self) -> bool:
        """Well enough for compiled code to keep them in a plain list."""
        if self.inner:
            return self.kind in (LIST, TUPLE) and self.inner.are_known
        return (SMALL_NUMBER | TEXT).covers(self.kind)

    @property
    def are_flat(self) -> bool:
        """Of known ones: each counts as one item."""
        return not (self.inner or self.are_long)

    @property
    def depth(self) -> int:
        """Of a sequence of these."""
        return self.inner.depth + 1 if self.inner else 1

    def covers(self, other: "Elements") -> bool:
        if self.inner and other.kind.types and not (other.inner and self.inner.covers(other.inner)):
            return False
        return self.kind.covers(other.kind) and self.are_long >= other.are_long

    def __or__(self, other: "Elements") -> "Elements":
        if not (self.kind.types and other.kind.types):
            return self if self.kind.types else other
        inner = self.inner | other.inner if self.inner and other.inner else None
        is_kept = inner and inner.are_known and self.kind == other.kind
        long = self.are_long or other.are_long
        return Elements(self.kind | other.kind, inner if is_kept else None, long)

    def widened(self, grown: "Elements") -> "Elements":
        """As `Kind.widened`."""
        both = self | grown
        inner = self.inner.widened(both.inner) if self.inner and both.inner else both.inner
        return Elements(self.kind.widened(both.kind), inner, both.are_long)


SMALL_NUMBER = FLOAT | integers(-MODERATE, MODERATE)
CHARACTERS, STRINGS = Elements(TEXT), Elements(TEXT, are_long=True)
NO_ELEMENTS, ANY_ELEMENTS = Elements(NOTHING), Elements(ANY, are_long=True)


def as_element(value: Value, kind_for: Callable[[Value], Kind] = kind_of) -> Elements:
    """Describes one value. The inside of a sequence is looked at only if it is short."""
    if type(value) not in (List, Tuple) or value.size > MOST_INSPECTED or value.depth > 2:
        return Elements(kind_for(value), None, type(value) is str)
    inner = reduce(or_, {as_element(item, kind_for) for item in value}, NO_ELEMENTS)
    return Elements(kind_for(value), inner if inner.are_known else None)


def make_list(items: Iterable[Value]) -> List:
    return measured(List(items))


def make_tuple(items: Iterable[Value]) -> Tuple:
    return measured(Tuple(items))


def collect(items: Iterable[Value]) -> List:
    """As `make_list`, for items that are made as they are taken: the limits are kept on the way."""
    rest = iter(items)
    made = List(islice(rest, ITEMS_AT_ONCE))
    if len(made) == ITEMS_AT_ONCE:
        with collection_paused():
            for portion in portions(rest):
                reserve(len(made) + len(portion), len(portion) * BYTES_AN_OBJECT)
                made += portion
    return measured(made)


def portions(items: Iterable[Value]) -> Iterable[list[Value]]:
    """A few thousand at a time, so that no call into C on them outlasts an interrupt."""
    rest = iter(items)
    return paced(iter(lambda: list(islice(rest, ITEMS_AT_ONCE)), []))


def reserve_characters(text: str) -> None:
    """Call this before making a string of each character."""
    reserve(len(text), len(text) * (POINTER_BYTES + (0 if text.isascii() else BYTES_A_STRING)))


def reserve_text(length: int) -> None:
    reserve(length, length * 4)


def repeat_text(text: str, times: int) -> str:
    if not text or times <= 0:
        return ""
    reserve_text(len(text) * times)
    return text * times
