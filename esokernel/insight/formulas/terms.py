"""Formulas, and what is known of a stack of them. Formulas are told apart by identity."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from esokernel.engine.instructions import Instruction
from esokernel.engine.values import Value

MOST_KNOWN = 500  # values on one stack


@dataclass(eq=False)
class Scope:
    """The whole code, or one round of a loop. Each has parameters of its own."""

    is_round: bool
    parameters: list["Parameter"] = field(default_factory=list)  # top first

    def parameter(self, depth: int) -> "Parameter":
        while len(self.parameters) <= depth:
            self.parameters.append(Parameter(self, len(self.parameters)))
        return self.parameters[depth]


@dataclass(eq=False)
class Parameter:
    """A value that was on the stack when the scope began. The top has depth 0."""

    scope: Scope
    depth: int


@dataclass(eq=False)
class Constant:
    value: Value


@dataclass(eq=False)
class Variable:
    """The value that it had when the scope began."""

    name: str


@dataclass(eq=False)
class Word:
    """A value that has a name and no formula, such as a loop's element."""

    text: str


@dataclass(eq=False)
class Reading:
    """What an instruction reads from the input. They count from 1, as they are written."""

    number: int


@dataclass(eq=False)
class Application:
    """Result number `result` of an instruction that runs on these values."""

    instruction: Instruction
    operands: Sequence["Formula"]
    result: int = 0


@dataclass(eq=False)
class Choice:
    condition: "Formula"
    then: "Formula"
    otherwise: "Formula"


Formula: TypeAlias = Parameter | Constant | Variable | Word | Reading | Application | Choice

UNKNOWN = Word("?")
REST = Word("…")  # any number of values


def are_same(a: Formula, b: Formula) -> bool:
    if isinstance(a, Constant) and isinstance(b, Constant):
        with suppress(ValueError):  # which Python raises for a very long integer
            return type(a.value) is type(b.value) and repr(a.value) == repr(b.value)
    if isinstance(a, Variable) and isinstance(b, Variable):
        return a.name == b.name
    return a is b


class KnownStack(NamedTuple):
    """A stack's known ends. Its depth is that of `anchor`, plus `growth`.

    The anchor is the stack that a scope began with, None for an empty one, or else an object that
    stands for some depth. Between the ends lies what is left of it, unless `rest` hides that.
    """

    anchor: object
    growth: int = 0
    top: tuple[Formula, ...] = ()
    bottom: tuple[Formula, ...] = ()  # that have been rotated there
    rest: Word | None = None

    @classmethod
    def unknown(cls, top: Sequence[Formula] = (), rest: Word = REST) -> "KnownStack":
        return cls(object(), 0, tuple(top), (), rest)

    @property
    def is_whole(self) -> bool:
        """Whether `top` is all of it."""
        return self.anchor is None and not self.rest

    @property
    def drawn(self) -> int:
        """How many values have come out of the anchor."""
        return len(self.top) + len(self.bottom) - self.growth

    def lacks(self, count: int) -> bool:
        """Whether it may have fewer values. A scope is taken to be given all that it needs."""
        return len(self.top) < count and bool(self.is_whole or self.rest)

    def showing(self, count: int) -> "KnownStack":
        """The same stack, with `count` values in `top` unless it is whole."""
        if (missing := count - len(self.top)) <= 0 or self.is_whole:
            return self
        if self.rest or not isinstance(self.anchor, Scope):
            return self._replace(top=(UNKNOWN,) * missing + self.top, bottom=())
        depths = range(self.drawn, self.drawn + missing)[::-1]
        return self._replace(top=(*map(self.anchor.parameter, depths), *self.top))

    def replacing(self, count: int, values: Sequence[Formula] = ()) -> "KnownStack":
        """With these in the place of the top `count`, which are showing."""
        top = (*self.top[: len(self.top) - count], *values)
        changed = self._replace(growth=self.growth + len(values) - count, top=top)
        return changed.forgetting(top[-MOST_KNOWN:]) if len(top) > MOST_KNOWN else changed

    def forgetting(self, top: Sequence[Formula] = ()) -> "KnownStack":
        """As deep as it was, but with nothing known but these."""
        return self._replace(top=tuple(top), bottom=(), rest=REST)


class Fork(NamedTuple):
    """A test that the run has passed, and which way it went."""

    position: int
    condition: Formula
    holds: bool


class Knowledge(NamedTuple):
    """All that is known at one point of the code."""

    stack: KnownStack
    variables: Mapping[str, Formula] = {}  # that have been set
    has_lost_variables: bool = False  # any other may have been set too
    forks: tuple[Fork, ...] = ()
    set_aside: tuple[KnownStack, ...] = ()  # by probes, and by code with a stack of its own

    def variable(self, name: str) -> Formula:
        return self.variables.get(name) or (UNKNOWN if self.has_lost_variables else Variable(name))

    def lost(self) -> "Knowledge":
        return self._replace(stack=KnownStack.unknown(), variables={}, has_lost_variables=True)

    def on_a_fresh_stack(self) -> "Knowledge":
        return self._replace(stack=KnownStack(None), set_aside=(*self.set_aside, self.stack))

    def back_on_outer_stack(self) -> "Knowledge":
        return self._replace(stack=self.set_aside[-1], set_aside=self.set_aside[:-1])
