"""Gillian's values: floats, strings, lists and ranges."""

from collections.abc import Iterable, Iterator
from math import isfinite, isnan
from sys import maxsize
from typing import Any

from esokernel.engine.errors import TypeMismatch
from esokernel.engine.limits import reserve
from esokernel.engine.printing import double_quoted, enclosed
from esokernel.engine.values import List, Value, measured

CHUNK = 4096


class Vector:
    """A long flat list of numbers, held in a NumPy array. It is never inside another list."""

    __slots__ = ("array",)

    def __init__(self, array: Any) -> None:
        self.array = array

    def __len__(self) -> int:
        return len(self.array)

    def __getitem__(self, part: slice) -> "Vector":
        return Vector(self.array[part])

    def __iter__(self) -> Iterator[float]:
        for start in range(0, len(self), CHUNK):
            yield from self.array[start : start + CHUNK].tolist()


SEQUENCES = (List, Vector, range)


def elements(sequence: Value) -> Iterable[Value]:
    return map(float, sequence) if type(sequence) is range else sequence


def plain(value: Value) -> Value:
    return measured(List(value), (len(value), 1)) if type(value) is Vector else value


def storable(value: Value) -> Value:
    """The value as it can go inside a list."""
    if type(value) is Vector:
        reserve(len(value))
    return plain(value)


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
    return enclosed(opening, map(printed, elements(value)), " ", closing)


def write(value: Value, room: int | None) -> Iterable[str]:
    """For the table, where different values must look different: "1" and 1, or a range and 0."""
    if type(value) is float:
        return [number_text(value)]
    if type(value) is str:
        return [double_quoted(value[:room])]
    opening, closing = "()" if type(value) is range else "[]"
    return enclosed(opening, (write(item, room) for item in elements(value)), " ", closing)
