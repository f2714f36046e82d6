"""The generated function: its source, what that costs to write, and the ways in which it ends.

The source holds only our own templates, names that we make up, and numbers. Anything else, a user's
text above all, is bound to a made-up name in the function's globals.
"""

from collections.abc import Callable, Iterator
from enum import Enum, auto
from itertools import count
from math import isfinite
from types import BuiltinFunctionType, FunctionType
from typing import Any, NamedTuple, TypeAlias, cast

from esokernel.engine.kinds import EXACT, Kind
from esokernel.engine.machine import Machine

MOST_INDENTS = 60  # CPython allows 100
USUAL_LINE = 40
EXIT = ""  # among a suite's parts: what follows leaves the function


class Exit(Enum):
    HANDED_OVER = auto()  # the loop is over, or the next step is the evaluator's to run
    GUARD_FAILED = auto()  # a step's operands were not what the code assumed
    ENTRY_REFUSED = auto()  # the stack or the variables were not, so nothing ran


# Takes a list for text that waits to be printed. Gives why it stopped,
# and the position that the evaluator goes on from.
CompiledLoop: TypeAlias = Callable[[Machine, list[str]], tuple[Exit, int]]


class CannotCompile(Exception):
    """The loop stays with the evaluator. Loops inside it still get their turn."""


class TooCostly(Exception):
    """The loop has not yet run for long enough to pay for its compilation."""


class Effort:
    """The work of one compilation, in lines written or their like. Discarded ones count too."""

    def __init__(self, allowed: float) -> None:
        self.allowed = allowed
        self.spent = 0.0

    def spend(self, lines: float) -> None:
        self.spent += lines
        if self.spent > self.allowed:
            raise TooCostly


class Read(NamedTuple):
    """The statements of a suite from `start` up to `end` take `value` from `queue`."""

    value: str
    queue: str
    start: int
    end: int


class Suite:
    """Statements at one depth of indentation."""

    first_read: Read | None = None

    def __init__(self, effort: Effort, depth: int = 0) -> None:
        if depth > MOST_INDENTS:
            raise CannotCompile
        self.effort = effort
        self.depth = depth
        self.parts: list[str | Suite] = []

    def add(self, statement: str) -> None:
        self.effort.spend(max(1, len(statement) / USUAL_LINE))
        self.parts.append(statement)

    def open(self, header: str) -> "Suite":
        self.add(header + ":")
        inner = Suite(self.effort, self.depth + 1)
        self.parts.append(inner)
        return inner

    def draft(self) -> "Suite":
        """For statements that may or may not be taken into this suite."""
        return Suite(self.effort, self.depth)

    def take(self, draft: "Suite") -> None:
        self.parts += draft.parts

    def tail(self, first: int) -> "Suite":
        rest = self.draft()
        rest.parts = self.parts[first:]
        return rest

    def begin_exits_with(self, statement: str, first: int = 0) -> None:
        for index, part in enumerate(self.parts[first:], first):
            if isinstance(part, Suite):
                part.begin_exits_with(statement)
            elif part == EXIT:
                self.parts[index] = statement

    def lines(self, indent: str = "", with_exits: bool = True) -> Iterator[str]:
        for part in self.parts or ["pass"]:
            if isinstance(part, Suite):
                yield from part.lines(indent + "    ", with_exits)
            elif part != EXIT:
                yield indent + part
            elif not with_exits:
                return


class Names:
    def __init__(self) -> None:
        self.globals: dict[str, Any] = dict(Exit.__members__)
        self._by_identity: dict[int, str] = {id(t): t.__name__ for t in (int, float, str, range)}
        self._numbers = count()
        self.prologue: dict[str, str] = {}  # locals that the function sets once, and their code

    def fresh(self, prefix: str = "v") -> str:
        return f"{prefix}{next(self._numbers)}"

    def constant(self, value: object) -> str:
        if (type(value) is int and abs(value) <= EXACT) or (
            type(value) is float and isfinite(value)
        ):
            text = repr(value)
            return f"({text})" if text.startswith("-") else text
        if id(value) not in self._by_identity:
            name = self._by_identity[id(value)] = self.fresh(_prefix(value))
            self.globals[name] = value
        return self._by_identity[id(value)]

    def kind_check(self, code: str, wanted: Kind, known: Kind) -> str:
        """The condition that `code`, which is of the `known` kind, is of the `wanted` one."""
        options = []
        for value_type in sorted(wanted.types, key=lambda t: (t is not float, t.__name__)):
            is_certain = known.types == {value_type}
            checks = [] if is_certain else [f"type({code}) is {self.constant(value_type)}"]
            if value_type is int:
                checks += _bounds_checks(code, wanted, known)
            options.append(" and ".join(checks) or "True")
        return " or ".join(options) or "False"


def _prefix(value: object) -> str:
    """Our own functions and classes keep their names, for whoever reads the source."""
    is_ours = isinstance(value, type | FunctionType | BuiltinFunctionType)
    name: str = getattr(value, "__name__", "") if is_ours else ""
    return f"{name}_" if name.isidentifier() else "k"


def _bounds_checks(code: str, wanted: Kind, known: Kind) -> list[str]:
    lower = [f"{code} >= {int(wanted.low)}"] if known.low < wanted.low else []
    upper = [f"{code} <= {int(wanted.high)}"] if known.high > wanted.high else []
    return lower + upper


def defined(module: Suite, names: Names) -> CompiledLoop:
    exec(compile("\n".join(module.lines()), "<compiled loop>", "exec"), names.globals)
    return cast(CompiledLoop, names.globals.pop("loop"))
