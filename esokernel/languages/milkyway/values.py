"""Milky Way's values: Python's integers, floats, strings, lists and tuples."""

import re
from collections.abc import Iterable
from math import log10

from esokernel.engine.errors import InvalidValue, TypeMismatch
from esokernel.engine.kinds import FLOAT, MODERATE, integers
from esokernel.engine.limits import reserve, reserve_digits
from esokernel.engine.printing import (
    DIGITS_AT_ONCE,
    batches,
    double_quoted,
    enclosed,
    integer_from_digits,
    integer_text,
)
from esokernel.engine.values import SMALL_BITS, List, Tuple, Value

NUMBERS = (int, float)
SEQUENCES = (List, Tuple)
ITERABLES = (str, List, Tuple)

# The numbers that fast forms work on: far below any limit, and never too large for a float.
INTEGER = integers(-MODERATE, MODERATE)
NUMBER = INTEGER | FLOAT

_TYPE_NAMES = {int: "integer", float: "float", str: "string", List: "list", Tuple: "tuple"}


def type_name(value: Value) -> str:
    return _TYPE_NAMES[type(value)]


def described(*values: Value) -> str:
    return " and ".join(f"{'an' if type(v) is int else 'a'} {type_name(v)}" for v in values)


def mismatch(wanted: str, *operands: Value) -> TypeMismatch:
    return TypeMismatch(f"needs {wanted}, but got {described(*operands)}")


def expect(types: tuple[type, ...], wanted: str, *operands: Value) -> None:
    for operand in operands:
        if type(operand) not in types:
            raise mismatch(wanted, *operands)


def checked(number: Value) -> Value:
    """A result of arithmetic, once it is known to be real and within the limits."""
    if type(number) is int:
        if number.bit_length() > SMALL_BITS:
            reserve_digits(int(log10(abs(number))) + 1)
    elif type(number) is complex:
        raise InvalidValue("has no real answer")
    return number


def read_integer(text: str) -> int | None:
    """As Python's `int`, but for any length."""
    if len(text) < DIGITS_AT_ONCE:
        try:
            return int(text)
        except ValueError:
            return None
    if not (match := re.fullmatch(r"([-+]?)(\d+)", text.strip())):
        return None
    reserve_digits(len(match[2]))
    return integer_from_digits(match[2]) * (-1 if match[1] == "-" else 1)


def _pieces(value: Value, room: int | None, double_quotes: bool) -> Iterable[str]:
    if type(value) is int:
        return [integer_text(value, room)]
    if type(value) is float:
        return [repr(value)]
    if type(value) is str:
        return [double_quoted(value[:room]) if double_quotes else repr(value[:room])]
    opening, closing = "[]" if type(value) is List else ("(", ",)" if len(value) == 1 else ")")
    return enclosed(opening, (_pieces(item, room, double_quotes) for item in value), ", ", closing)


def literal_form(value: Value, room: int | None = None) -> Iterable[str]:
    return _pieces(value, room, double_quotes=True)


def joined_text(values: Iterable[Value]) -> str:
    """The values one after another, each as Python's `str` writes it."""
    parts, length = [], 0
    pieces = (p for v in values for p in ([v] if type(v) is str else _pieces(v, None, False)))
    for part in batches(pieces):
        length += len(part)
        reserve(length, len(part) * 4)
        parts.append(part)
    return "".join(parts)
