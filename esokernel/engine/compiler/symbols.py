"""Symbols stand for values at compile time: a Python expression, and what is known of its value."""

from collections.abc import Sequence
from typing import NamedTuple

from esokernel.engine.kinds import BIT, COUNTER, RANGE, TEXT, Kind
from esokernel.engine.values import ANY_ELEMENTS, CHARACTERS, Elements, Value

UNKNOWN = object()
_ELEMENTS = {RANGE: Elements(COUNTER), TEXT: CHARACTERS}


class Contents(NamedTuple):
    """A list or tuple whose elements are known. It may be a plain one: see `plain_lists.py`."""

    name: str
    elements: Elements


class Symbol(NamedTuple):
    """An expression here can neither fail nor change anything."""

    code: str
    kind: Kind
    literal: Value = UNKNOWN
    condition: str | None = None  # for a 1 or a 0: what makes it 1
    contents: Contents | None = None
    # For a string or a sequence: the most items that it has, or the local that holds that number.
    size: int | str | None = None

    @property
    def constant(self) -> Value:
        if self.kind.low == self.kind.high and self.kind.types == {int}:
            return int(self.kind.low)
        return self.literal

    @property
    def truth(self) -> str:
        if not self.condition and self.kind.types == {int}:
            return f"{self.code} != 0"  # CPython compares an integer faster than it tests one
        return self.condition or self.items

    @property
    def items(self) -> str:
        return self.contents.name if self.contents else self.code

    @property
    def as_element(self) -> Elements:
        is_long = self.kind.allows(str) and self.size not in (0, 1)
        return Elements(self.kind, self.contents.elements if self.contents else None, is_long)

    @property
    def elements(self) -> Elements:
        known = self.contents.elements if self.contents else _ELEMENTS.get(self.kind)
        return known if known and known.kind.types else ANY_ELEMENTS

    @property
    def is_expression(self) -> bool:
        return self.literal is UNKNOWN and not self.code.isidentifier()


def described(name: str, value: Elements) -> Symbol:
    """For the local of that name, which holds no plain list."""
    size = 1 if value.kind == TEXT and not value.are_long else None
    contents = Contents(name, value.inner) if value.inner else None
    return Symbol(name, value.kind, contents=contents, size=size)


def flag(condition: str) -> Symbol:
    return Symbol(f"(1 if {condition} else 0)", BIT, condition=condition)


def pushes(stack: str, symbols: Sequence[Symbol]) -> list[str]:
    """The statements that push these values."""
    if len(symbols) > 2:
        return [f"{stack}.extend(({', '.join(symbol.code for symbol in symbols)}))"]
    return [f"{stack}.append({symbol.code})" for symbol in symbols]
