"""Gillian's values: floats, strings, lists and ranges."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from math import isfinite, isnan
from sys import maxsize
from typing import Any

from esokernel.engine.errors import TypeMismatch
from esokernel.engine.limits import reserve
from esokernel.engine.printing import double_quoted, enclosed
from esokernel.engine.values import ITEMS_AT_ONCE, List, Value, portions

_FIRST_WITH_EXPONENT = 1e16
_MOST_JOINED = 1_000_000  # characters


class Vector(Sequence[float]):
    """A long flat list of numbers, held in a NumPy array. It is never inside another list."""

    __slots__ = ("array",)

    def __init__(self, array: Any) -> None:
        self.array = array

    def __len__(self) -> int:
        return len(self.array)

    def __getitem__(self, index: Any) -> Any:
        return Vector(self.array[index]) if type(index) is slice else float(self.array[index])

    def __iter__(self) -> Iterator[float]:
        for start in range(0, len(self), ITEMS_AT_ONCE):
            yield from self.array[start : start + ITEMS_AT_ONCE].tolist()


SEQUENCES = (List, Vector, range)


def elements(sequence: Value) -> Iterable[Value]:
    return map(float, sequence) if type(sequence) is range else sequence


def storable(value: Value) -> Value:
    """The value as it can go inside a list, or to a caller in Python."""
    if type(value) is not Vector:
        return value
    reserve(len(value))
    return List(value)


def type_name(value: Value) -> str:
    return {float: "number", str: "string", range: "range"}.get(type(value), "list")


def as_count(value: Value) -> int:
    if type(value) is not float:
        raise TypeMismatch(f"needs a number as its count, but got a {type_name(value)}")
    return 0 if isnan(value) else int(min(value, maxsize))


def as_code(value: Value) -> str:
    if type(value) is not str:
        raise TypeMismatch(f"needs a string to run, but got a {type_name(value)}")
    return value


def number_text(number: float) -> str:
    """The shortest digits that read back the same. Gillian can only make whole numbers."""
    if not isfinite(number):
        return "NaN" if isnan(number) else "inf"
    digits, _, exponent = repr(number).removesuffix(".0").partition("e")
    return digits.replace(".", "").ljust(int(exponent) + 1, "0") if exponent else digits


def printed(value: Value) -> Iterable[str]:
    if type(value) is float:
        return [number_text(value)]
    if type(value) is str:
        return [value]
    opening, closing = ("", "") if type(value) is range else "[]"
    if len(value) <= ITEMS_AT_ONCE and (text := _at_once(value, " ")) is not None:
        return [opening + text + closing]
    return chain([opening], printed_with(" ", value), [closing])


def printed_with(separator: str, values: Iterable[Value]) -> Iterator[str]:
    for number, portion in enumerate(portions(values)):
        if number:
            yield separator
        if (text := _at_once(portion, separator)) is not None:
            yield text
        else:
            yield from enclosed("", map(printed, portion), separator, "")


def _at_once(values: Collection[Value], separator: str) -> str | None:
    """The values as one text, if all are ordinary numbers, or all are short strings."""
    with suppress(TypeError, ValueError):
        first = next(iter(values), "")
        if type(first) is str and sum(map(len, values)) < _MOST_JOINED:
            return separator.join(values)
        if type(first) in (float, int) and max(values) < _FIRST_WITH_EXPONENT:
            return separator.join(["%d"] * len(values)) % tuple(values)
    return None


def write(value: Value, room: int | None) -> Iterable[str]:
    """For the table, where different values must look different: "1" and 1, or a range and 0."""
    if type(value) is float:
        return [number_text(value)]
    if type(value) is str:
        return [double_quoted(value[:room])]
    opening, closing = "()" if type(value) is range else "[]"
    return enclosed(opening, (write(item, room) for item in elements(value)), " ", closing)
