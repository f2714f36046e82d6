"""Gillian's values: floats, strings, lists and ranges."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from math import isfinite, isnan
from sys import maxsize
from typing import Any, cast

from esokernel.engine.errors import TypeMismatch
from esokernel.engine.limits import reserve
from esokernel.engine.printing import double_quoted, enclosed
from esokernel.engine.values import ITEMS_AT_ONCE, List, Value, portions

_FIRST_WITH_EXPONENT = 1e16
_SHORT = 100  # items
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
    if number < _FIRST_WITH_EXPONENT:
        return str(int(number))
    if not isfinite(number):
        return "NaN" if isnan(number) else "inf"
    digits, _, exponent = repr(number).partition("e")
    return digits.replace(".", "").ljust(int(exponent) + 1, "0")


def printed(value: Value) -> Iterable[str]:
    if (text := _short_text(value)) is not None:
        return [text]
    if type(value) is str:
        return [value]
    opening, closing = ("", "") if type(value) is range else "[]"
    return chain([opening], printed_with(" ", value), [closing])


def printed_with(separator: str, values: Iterable[Value]) -> Iterator[str]:
    for number, portion in enumerate(portions(values)):
        if number:
            yield separator
        if (text := _at_once(portion, separator)) is not None:
            yield text
        else:
            yield from enclosed("", map(printed, portion), separator, "")


def _short_text(value: Value) -> str | None:
    kind = type(value)
    if kind is float:
        return number_text(value)
    if (value.bulk[0] if kind is List and value.bulk else len(value)) > _SHORT:
        return None
    if kind is str:
        return cast(str, value)
    if kind is List and value and type(value[0]) is str:
        try:
            return f"[{' '.join(value)}]"
        except TypeError:
            pass
    text = _at_once(value, " ")
    return text if kind is range else f"[{text}]"


def _at_once(values: Sequence[Value], separator: str) -> str | None:
    """The values as one text, unless that would be long."""
    first = type(values[0]) if values else None
    if first is float or first is int:
        try:
            if max(values) < _FIRST_WITH_EXPONENT:
                return separator.join(["%d"] * len(values)) % tuple(values)
        except (TypeError, ValueError):  # there is a NaN, or something other than a number
            pass
    elif first is str and set(map(type, values)) == {str}:
        is_short = sum(map(len, values)) <= _MOST_JOINED
        return separator.join(values) if is_short else None
    texts = list(map(_short_text, values))
    return None if None in texts else separator.join(cast(list[str], texts))


def write(value: Value, room: int | None) -> Iterable[str]:
    """For the table, where different values must look different: "1" and 1, or a range and 0."""
    if type(value) is float:
        return [number_text(value)]
    if type(value) is str:
        return [double_quoted(value[:room])]
    opening, closing = "()" if type(value) is range else "[]"
    return enclosed(opening, (write(item, room) for item in elements(value)), " ", closing)
