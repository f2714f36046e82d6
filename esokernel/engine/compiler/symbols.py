"""Symbols stand for values at compile time: a Python expression, and what is known of its value."""

from collections.abc import Sequence
from typing import NamedTuple

from esokernel.engine.kinds import BIT, Kind
from esokernel.engine.values import Elements, Value

UNKNOWN = object()


class Contents(NamedTuple):
    """A plain list with the elements of a `List`, which need not be made while this will do."""

    name: str
    elements: Elements


class Symbol(NamedTuple):
    """An expression here can neither fail nor change anything."""

    code: str
    kind: Kind
    literal: Value = UNKNOWN
    condition: str | None = None  # for a 1 or a 0: what makes it 1
    contents: Contents | None = None

    @property
    def constant(self) -> Value:
        if self.kind.low == self.kind.high and self.kind.types == {int}:
            return int(self.kind.low)
        return self.literal

    @property
    def truth(self) -> str:
        return self.condition or self.code

    @property
    def items(self) -> str:
        return self.contents.name if self.contents else self.code

    @property
    def is_expression(self) -> bool:
        return self.literal is UNKNOWN and not self.code.isidentifier()


def flag(condition: str) -> Symbol:
    return Symbol(f"(1 if {condition} else 0)", BIT, condition=condition)


def pushes(stack: str, symbols: Sequence[Symbol]) -> list[str]:
    """The statements that push these values."""
    if len(symbols) > 2:
        return [f"{stack}.extend(({', '.join(symbol.code for symbol in symbols)}))"]
    return [f"{stack}.append({symbol.code})" for symbol in symbols]
