"""Values as text, a piece at a time: showing the start of a huge value costs only the start."""

from collections.abc import Callable, Iterable, Iterator
from math import log10
from typing import TypeAlias

from esokernel.engine.limits import budget
from esokernel.engine.values import Value

# How a language writes a value. With `room`, it may stop being exact past that many characters.
Writer: TypeAlias = Callable[[Value, int | None], Iterable[str]]

# Python refuses to convert long integers, and cannot be interrupted while it reads one.
DIGITS_AT_ONCE = 600


def integer_text(number: int, room: int | None = None) -> str:
    if number < 0:
        return "-" + integer_text(-number, room)
    digits = int(number.bit_length() * log10(2))
    if digits < DIGITS_AT_ONCE:
        return str(number)
    if room is not None and digits > room + 3:
        return integer_text(number // 10 ** (digits - room - 3))
    budget().check_time()
    half = digits // 2
    high, low = divmod(number, 10**half)
    return integer_text(high) + integer_text(low).zfill(half)


def integer_from_digits(digits: str) -> int:
    if len(digits) < DIGITS_AT_ONCE:
        return int(digits)
    budget().check_time()
    half = len(digits) // 2
    scale: int = 10**half
    return integer_from_digits(digits[:-half]) * scale + integer_from_digits(digits[-half:])


def double_quoted(text: str) -> str:
    """With Python's escapes, so that every character can be seen."""
    # With a double quote in its text, repr escapes every single one, and no double one.
    escaped = repr('"' + text)[2:-1]
    return '"' + escaped.replace("\\'", "'").replace('"', '\\"') + '"'


def enclosed(
    opening: str, items: Iterable[Iterable[str]], separator: str, closing: str
) -> Iterator[str]:
    yield opening
    for position, pieces in enumerate(items):
        if position:
            yield separator
        yield from pieces
    yield closing


def batches(pieces: Iterable[str], length: int = 16_384) -> Iterator[str]:
    """Join small pieces into texts of about `length` characters."""
    batch, size = [], 0
    for piece in pieces:
        batch.append(piece)
        size += len(piece)
        if size >= length:
            yield "".join(batch)
            batch, size = [], 0
    if batch:
        yield "".join(batch)


def shortened(pieces: Iterable[str], room: int) -> str:
    text = next(batches(pieces, room + 1), "")
    return text if len(text) <= room else text[: room - 1] + "…"
