"""The few kinds of node that every parser produces."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from esokernel.engine.instructions import Instruction
from esokernel.engine.source import Span
from esokernel.engine.values import Value


class Mark(NamedTuple):
    """A bracket or separator of a statement, with what it means there."""

    span: Span
    meaning: str


class Push(NamedTuple):
    span: Span
    value: Value
    instruction: Instruction | None = None  # in a language that spells the push out


class Call(NamedTuple):
    span: Span
    instruction: Instruction
    argument: Value = None


class Branch(NamedTuple):
    """With a `probe`, the test reads the top of a copy of the stack that the probe ran on."""

    test: Call
    probe: "Block | None"
    then: "Block"
    otherwise: "Block" = ()
    marks: Sequence[Mark] = ()


class While(NamedTuple):
    """Repeats while `test` holds. With `tests_last` the body runs first; with no test, for ever."""

    opening: Call
    test: Call | None
    body: "Block"
    after: "Block" = ()
    tests_last: bool = False
    marks: Sequence[Mark] = ()


class Each(NamedTuple):
    """Runs the body for each element of the sequence that `items` returns."""

    items: Call
    probe: "Block | None"
    body: "Block"
    pushes_element: bool = False
    gather: Call | None = None  # takes one value a round, for a list that is pushed at the end
    isolated: bool = False  # each round has a fresh stack, and all that it leaves is gathered
    marks: Sequence[Mark] = ()


class Label(NamedTuple):
    span: Span
    name: str


class Jump(NamedTuple):
    test: Call
    label: str


Node: TypeAlias = Push | Call | Branch | While | Each | Label | Jump
Block: TypeAlias = Sequence[Node]
