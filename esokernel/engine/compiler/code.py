"""Generated Python source.

It holds only our own templates, names that we make up, and numbers. Anything else, a user's text
above all, is bound to a made-up name in the function's globals.
"""

from collections.abc import Iterator
from itertools import count
from math import isfinite
from typing import Any

from esokernel.engine.kinds import EXACT, Kind

MOST_INDENTS = 60  # CPython allows 100


class CannotCompile(Exception):
    """The loop stays with the evaluator. Loops inside it still get their turn."""


class Suite:
    """Statements at one depth of indentation."""

    def __init__(self, depth: int = 0) -> None:
        if depth > MOST_INDENTS:
            raise CannotCompile
        self.depth = depth
        self.parts: list[str | Suite] = []

    def add(self, statement: str) -> None:
        self.parts.append(statement)

    def open(self, header: str) -> "Suite":
        inner = Suite(self.depth + 1)
        self.parts += [header + ":", inner]
        return inner

    def lines(self) -> Iterator[str]:
        for part in self.parts or ["pass"]:
            if isinstance(part, Suite):
                yield from part.lines()
            else:
                yield " " * self.depth + part


class Names:
    def __init__(self) -> None:
        self.globals: dict[str, Any] = {}
        self._by_identity: dict[int, str] = {}
        self._numbers = count()

    def fresh(self, prefix: str = "v") -> str:
        return f"{prefix}{next(self._numbers)}"

    def constant(self, value: object) -> str:
        if (type(value) is int and abs(value) <= EXACT) or (
            type(value) is float and isfinite(value)
        ):
            text = repr(value)
            return f"({text})" if text.startswith("-") else text
        if id(value) not in self._by_identity:
            name = self._by_identity[id(value)] = self.fresh("k")
            self.globals[name] = value
        return self._by_identity[id(value)]

    def kind_check(self, code: str, wanted: Kind, known: Kind) -> str:
        """The condition that `code`, which is of the `known` kind, is of the `wanted` one."""
        options = []
        for value_type in sorted(wanted.types, key=lambda t: (t is not float, t.__name__)):
            checks = [f"type({code}) is {self.constant(value_type)}"]
            if value_type is int:
                checks += bounds_checks(code, wanted, known)
            options.append(" and ".join(checks))
        return " or ".join(options)


def bounds_checks(code: str, wanted: Kind, known: Kind) -> list[str]:
    lower = [f"{code} >= {int(wanted.low)}"] if known.low < wanted.low else []
    upper = [f"{code} <= {int(wanted.high)}"] if known.high > wanted.high else []
    return lower + upper
