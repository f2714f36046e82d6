"""CartinaText's values: text as typed, the floats of arithmetic, the 1 and 0 of comparisons."""

import re
from itertools import starmap

from esokernel.engine.errors import TypeMismatch
from esokernel.engine.kinds import BIT, FLOAT, TEXT, instances
from esokernel.engine.values import Value

PRINTED_AT_ONCE = 50  # values
_LINE_LIKE_A_NUMBER = r"\n[^\S\n]*+[-+.\d_eEaAfFiInNtTyY]++[^\S\n]*+\n"


class NumericText(float):
    """Text that reads as a number. It is read once, here, and not at every use."""

    __slots__ = ("text",)
    text: str

    def __str__(self) -> str:
        return self.text


REAL = FLOAT | instances(NumericText)
NUMBER = REAL | BIT
READ = TEXT | instances(NumericText)


def text_value(text: str) -> str | NumericText:
    try:
        number = NumericText(text)
    except ValueError:
        return text
    number.text = text
    return number


def text_values(lines: list[str]) -> list[Value]:
    """As `text_value` of each. A failed conversion is slow, so lines of words are spared it."""
    try:
        numbers = list(starmap(NumericText, zip(lines)))  # noqa: RUF058 - `map` is slower here
    except ValueError:
        find = re.compile(_LINE_LIKE_A_NUMBER).search
        if not find("\n".join(["", *lines, ""])):
            return lines
        return [text_value(x) if find(f"\n{x}\n") else x for x in lines]
    for number, line in zip(numbers, lines, strict=True):
        number.text = line
    return numbers


def plain(value: Value) -> Value:
    return value.text if type(value) is NumericText else value


def alike(a: Value, b: Value) -> bool:
    """For cases, which can push only text: a computed number is like a text that reads as it."""
    if isinstance(plain(a), str) and isinstance(plain(b), str):
        return bool(plain(a) == plain(b))
    a, b = (text_value(value) if isinstance(value, str) else value for value in (a, b))
    return bool(a == b)


def joined(values: list[Value]) -> str:
    try:
        return "".join(values)
    except TypeError:
        return "".join(map(str, values))


def as_number(value: Value) -> float:
    if isinstance(value, str):
        raise TypeMismatch(f"needs a number, but got the text {value[:40]!r}")
    return float(value)


def write(value: Value, room: int | None) -> list[str]:
    value = plain(value)
    return [repr(value[:room] if isinstance(value, str) else value)]


def type_name(value: Value) -> str:
    return {str: "text", float: "float", int: "integer"}[type(plain(value))]
