"""Statements, input and output."""

import time
from itertools import chain

from esokernel.engine.errors import InvalidValue
from esokernel.engine.input import Input
from esokernel.engine.instructions import TRUTH, Form, Group, reading_a_line
from esokernel.engine.kinds import ANY
from esokernel.engine.machine import HALT, Machine
from esokernel.engine.printing import DIGITS_AT_ONCE, integer_text
from esokernel.engine.values import Value, reserve_text
from esokernel.languages.milkyway import forms
from esokernel.languages.milkyway.stack import as_index
from esokernel.languages.milkyway.values import (
    ITERABLES,
    described,
    expect,
    literal_form,
    read_integer,
    short_text,
)

statements = Group("Control", "control")
io = Group("Input and output", "io")

_TYPED_TOO_LATE = (
    "You typed a line that is not an integer after an earlier line had been read as one. Given all"
    " at once, as by %input or -i, the same lines would all be strings, and the result may differ."
)


@statements(
    "&", "while", "a -- a", ("3&{~1-!}", "0", "2\n1\n0\n"), tail="{~body~after}",
    keeps=True, fast=TRUTH,
    help="Repeat the body. With ~, only while the top is true, and then run the part after.",
)  # fmt: skip
@statements(
    "?", "if", "answer --", ('5?{3e_"big"_"small"}', '5 "big"'), tail="{probe_then_else}",
    fast=TRUTH,
    help="Choose by the probe's answer. That is the top after it runs on a copy of the stack.",
)  # fmt: skip
def is_true(a: Value) -> int:
    return int(bool(a))


@statements("%", "for", "answer --", ("%{3£2*}", "0 2 4"), tail="{probe£body}", fast=forms.ROUNDS)
def rounds(a: Value) -> Value:
    """Loop over the probe's answer. Push each element, or each number below it, in turn."""
    if type(a) is float:
        raise InvalidValue("needs an integer, a string or a sequence, but got a float")
    return range(a) if type(a) is int else a


@statements(
    "§", "map", "a -- a list", ("[1,2]§{2*}", "[1, 2] [2, 4]"), tail="{body}", keeps=True,
    fast=forms.ITSELF,
)  # fmt: skip
def mapped(a: Value) -> Value:
    """Run the body on each element of the top, on a stack of its own. List all that is left."""
    if type(a) not in ITERABLES:
        raise InvalidValue(f"needs a string or a sequence, but got {described(a)}")
    return a


@statements(
    "•", "element", "-- a", ("%{2£•}", "0 0 1 1"), reads="element", fast=[Form((ANY,), "{a}", ANY)]
)
def element(a: Value) -> Value:
    """Push the element of the innermost for loop."""
    return a


@statements("@", "halt", "--", ("1@2", "1"), access="control")
def halt(machine: Machine) -> object:
    """Stop here."""
    return HALT


@statements("O", "wait", "seconds --", ("0O", ""), access="effect")
def wait(machine: Machine, seconds: Value) -> None:
    """Wait for a whole number of seconds."""
    expect((int,), "an integer", seconds)
    if seconds < 0:
        raise InvalidValue("cannot wait for a negative time")
    machine.clock.sleep(seconds)


@statements("z", "fail", "--", ("?{0_z_}", ""), access="effect")
def fail(machine: Machine) -> None:
    """Fail, on purpose."""
    raise InvalidValue("always fails")


@io(
    "!", "print", "a -- a", ('"Hi"!', '"Hi"', "Hi\n"), access="effect", keeps=True,
    fast=forms.PRINT,
)  # fmt: skip
def print_top(machine: Machine, a: Value) -> None:
    """Print the top value, and leave it there."""
    if type(a) is str:
        machine.write(a + "\n")
    else:
        _print_literal(machine, a)


def _print_literal(machine: Machine, a: Value) -> None:
    if text := short_text(a, double_quotes=True):
        machine.write(text + "\n")
    else:
        machine.write_pieces(chain(literal_form(a), "\n"))


@io("¡", "print and halt", "a -- a", ("1¡2", "1", "1\n"), access="control", keeps=True)
def print_and_halt(machine: Machine, a: Value) -> object:
    """Print the top value, and stop."""
    print_top(machine, a)
    return HALT


@io("#", "print at", "… index -- …", ("0#", "", '""\n'), access="stack", side_effects=True)
def print_at(machine: Machine, index: Value) -> None:
    """Print the value at an index: 0 is the bottom, -1 the top."""
    _print_literal(machine, machine.stack[as_index(machine.stack, index)])


def _are_short(lines: list[str]) -> bool:
    return max(map(len, lines)) < DIGITS_AT_ONCE


def _integers(lines: list[str]) -> list[int] | None:
    """None unless each line is one."""
    if _are_short(lines):
        try:
            return list(map(int, lines))
        except ValueError:
            return None
    numbers = []
    for line in lines:
        if (number := read_integer(line)) is None:
            return None
        numbers.append(number)
    return numbers


def _are_integers(lines: list[str]) -> bool:
    is_plain = "".join(lines).isdecimal() and all(lines)
    return (is_plain and _are_short(lines)) or _integers(lines) is not None


def _typed(lines: list[str], input: Input) -> list[Value]:
    return (input.every_line(_are_integers, _TYPED_TOO_LATE) and _integers(lines)) or lines


@io(
    "¢", "read line", "-- line", ("¢¢+", "7", "", "3\n4"), access="effect",
    fast=[reading_a_line(_typed)],
)  # fmt: skip
def read_line(machine: Machine) -> Value:
    """Read a line: as an integer if every line of the input is one, else as a string."""
    return machine.input.read_line(_typed)


@io("'", "input", "-- input", ("'1+", "42", "", "41"), access="effect")
def whole_input(machine: Machine) -> Value:
    """Push all of the remaining input, without using it up."""
    if not (lines := machine.input.peek_rest()):
        return ""
    values = _typed(lines, machine.input)
    if len(values) == 1:
        return values[0]
    if values is not lines:
        lines = [integer_text(number) for number in values]
    reserve_text(sum(map(len, lines)) + len(lines))
    return "\n".join(lines)


@io("M", "time", "-- string", ("My", "24"), access="effect")
def local_time(machine: Machine) -> str:
    """Push the local date and time, as a string."""
    return time.ctime(machine.clock.now())
