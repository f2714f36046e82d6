"""The stack, printing, reading and jumping."""

from esokernel.engine.input import Input
from esokernel.engine.instructions import (
    Group,
    condition,
    printing,
    reading_a_line,
)
from esokernel.engine.kinds import BIT
from esokernel.engine.machine import HALT, Machine
from esokernel.engine.printing import enclosed
from esokernel.engine.values import Value
from esokernel.languages.cartinatext import forms
from esokernel.languages.cartinatext.values import (
    NUMBER,
    PRINTED_AT_ONCE,
    READ,
    as_number,
    plain,
    text_value,
    text_values,
    write,
)

stack = Group("Stack", "stack")
io = Group("Input and output", "io")
control = Group("Control", "control")

stack(
    "push", "push", "-- text", ("push 5", "'5'"), tail=" text",
    help="Push the rest of the line as text. Arithmetic reads it as a number.",
)(text_value)  # fmt: skip


@stack("pop", "drop", "a --", ("push 1\npush 2\npop", "'1'"), access="shuffle", skips_if_short=True)
def drop(a: Value) -> None:
    """Throw the top value away, if there is one."""


@stack("dupe", "duplicate", "a -- a a", ("push 5\ndupe", "'5' '5'"), access="shuffle")
def duplicate(a: Value) -> tuple[Value, Value]:
    """Copy the top value."""
    return a, a


@stack("swap", "swap", "a b -- b a", ("push 1\npush 2\nswap", "'2' '1'"), access="shuffle")
def swap(a: Value, b: Value) -> tuple[Value, Value]:
    """Exchange the top two values."""
    return b, a


@io(
    "print", "print", "--", ('print "Hi"', "", "Hi\n"), access="effect", tail=" text",
    fast=[printing("{argument} + '\\n'")],
)  # fmt: skip
def print_text(machine: Machine, text: str) -> None:
    """Print the rest of the line."""
    machine.write(text + "\n")


@io(
    "top", "print top", "a -- a", ("push 5\ntop", "'5'", "5\n"), access="effect", keeps=True,
    fast=forms.PRINT,
)  # fmt: skip
def print_top(machine: Machine, a: Value) -> None:
    """Print the top value, and leave it there."""
    machine.write(f"{a!s}\n")


@io(
    "display", "print stack", "… -- …", ("push 5\ndisplay", "'5'", "['5']\n"), access="stack",
    side_effects=True,
)  # fmt: skip
def display(machine: Machine) -> None:
    """Print the whole stack, bottom first."""
    if len(machine.stack) <= PRINTED_AT_ONCE:
        machine.write(f"{list(map(plain, machine.stack))}\n")
    else:
        machine.write_pieces(enclosed("[", (write(v, None) for v in machine.stack), ", ", "]\n"))


def _parsed(lines: list[str], input: Input) -> list[Value]:
    return text_values(lines)


@io(
    "read", "read", "-- text", ("read", "'Ada'", "", "Ada"), access="effect",
    fast=[reading_a_line(_parsed, READ)],
)  # fmt: skip
def read(machine: Machine) -> Value:
    """Read a line, and push it as text."""
    return machine.input.read_line(_parsed)


@control(
    "eqJump", "jump if 1", "a --", ("push 1\neqJump end\npush 5\nend:", ""), tail=" label",
    fast=[condition("{a.truth}", BIT), condition("{a} == 1.0", NUMBER)],
)  # fmt: skip
def is_one(a: Value) -> int:
    """Pop a value, and go to the label if it is exactly 1."""
    return int(as_number(a) == 1)


@control(
    "neqJump", "jump if 0", "a --", ("push 1\nneqJump end\npush 5\nend:", "'5'"), tail=" label",
    fast=[condition("not {a.truth}", NUMBER)],
)  # fmt: skip
def is_zero(a: Value) -> int:
    """Pop a value, and go to the label if it is exactly 0."""
    return int(as_number(a) == 0)


@control("halt", "halt", "--", ("push 1\nhalt\npush 2", "'1'"), access="control")
def halt(machine: Machine) -> object:
    """Stop here."""
    return HALT
