"""What a cell's output says, cut down so that a saved one can be compared with a new one."""

from collections.abc import Mapping
from typing import Any, NamedTuple

# A table's notes are sentences, whose wording is no fact about the stack. These two are.
_STATEMENTS = ("The stack is empty", "Input waiting")


class Facts(NamedTuple):
    table: tuple[str, ...]
    error: str
    printed: int | None  # a hash. None where a page would show more, or less, than was printed.

    @classmethod
    def of(cls, table: str, error: str, printed: str | None) -> "Facts":
        lines = table.split("\n")
        rows = [line for line in lines if line.startswith(_STATEMENTS) or line[-1:] not in "."]
        is_plain = printed is not None and "\r" not in printed and "\b" not in printed
        return cls(tuple(rows), error, hash(printed) if is_plain else None)

    @classmethod
    def reported(cls, output: Mapping[str, Any]) -> "Facts":
        return cls.of(*(str(output.get(part, "")) for part in cls._fields))

    def bear_out(self, saved: "Facts") -> bool:
        if self.error != saved.error or self.printed not in (None, saved.printed):
            return False
        # With no table, the last output may be any other view, such as a trace.
        has_table = any(row.startswith(("Stack: ", _STATEMENTS[0])) for row in saved.table[:1])
        return self.table == saved.table or not (self.table or has_table)
