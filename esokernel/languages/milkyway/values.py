"""Milky Way's values: Python's integers, floats, strings, lists and tuples."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain
from math import log10

from esokernel.engine.errors import InvalidValue, TypeMismatch
from esokernel.engine.kinds import FLOAT, MODERATE, integers
from esokernel.engine.limits import paced, reserve, reserve_digits
from esokernel.engine.printing import (
    DIGITS_AT_ONCE,
    batches,
    double_quoted,
    enclosed,
    integer_from_digits,
    integer_text,
)
from esokernel.engine.values import SMALL_BITS, List, Tuple, Value, measure, reserve_text

NUMBERS = (int, float)
SEQUENCES = (List, Tuple)
ITERABLES = (str, List, Tuple)

# The numbers that fast forms work on: far below any limit, and never too large for a float.
INTEGER = integers(-MODERATE, MODERATE)
NUMBER = INTEGER | FLOAT

_WRITTEN_AT_ONCE = 256  # elements
_MOST_ITEMS_WRITTEN = 20_000  # in all of those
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


def short_text(value: Value, double_quotes: bool) -> str | None:
    """The value as a literal, if Python's `repr` can write it rightly and at once."""
    kind = type(value)
    if kind is float or (kind is int and value.bit_length() <= SMALL_BITS):
        return repr(value)
    if kind not in SEQUENCES or (value.bulk[0] if value.bulk else len(value)) >= DIGITS_AT_ONCE:
        return None
    return _requoted(repr(value)) if double_quotes else repr(value)


def _requoted(text: str) -> str | None:
    # With no double quote in the text, no string has a quote of either kind in it.
    return None if '"' in text else text.replace("'", '"')


def _pieces(value: Value, room: int | None, double_quotes: bool) -> Iterable[str]:
    if type(value) is int:
        return [integer_text(value, room)]
    if type(value) is str:
        return [double_quoted(value[:room]) if double_quotes else repr(value[:room])]
    if text := short_text(value, double_quotes):
        return [text]
    opening, closing = "[]" if type(value) is List else ("(", ",)" if len(value) == 1 else ")")
    return chain([opening], _item_pieces(value, room, double_quotes), [closing])


def _item_pieces(sequence: Value, room: int | None, double_quotes: bool) -> Iterator[str]:
    for start in range(0, len(sequence), _WRITTEN_AT_ONCE):
        items = sequence[start : start + _WRITTEN_AT_ONCE]
        if start:
            yield ", "
        if text := _items_at_once(items, bool(sequence.bulk), room, double_quotes):
            yield text
        else:
            yield from enclosed("", (_pieces(x, room, double_quotes) for x in items), ", ", "")


def _items_at_once(
    items: Value, has_bulk: bool, room: int | None, double_quotes: bool
) -> str | None:
    if has_bulk and (room is not None or measure(items)[0] > _MOST_ITEMS_WRITTEN):
        return None
    try:
        text = ", ".join(map(repr, items))
    except ValueError:  # an integer is too long for Python
        return None
    return _requoted(text) if double_quotes else text


def literal_form(value: Value, room: int | None = None) -> Iterable[str]:
    return _pieces(value, room, double_quotes=True)


def as_text(value: Value) -> str:
    """As Python's `str` writes it. The caller announces what it keeps of a short one."""
    return value if type(value) is str else short_text(value, False) or joined_text([value])


def concatenated(a: Value, b: Value) -> str:
    first, second = as_text(a), as_text(b)
    reserve_text(len(first) + len(second))
    return first + second


def joined_text(values: Iterable[Value]) -> str:
    """The values one after another, each as Python's `str` writes it."""
    parts, length = [], 0
    pieces = (p for v in values for p in ([v] if type(v) is str else _pieces(v, None, False)))
    for part in paced(batches(pieces)):
        length += len(part)
        reserve(length, len(part) * 4)
        parts.append(part)
    return "".join(parts)
