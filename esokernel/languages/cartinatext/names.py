"""Variables and arrays."""

from itertools import chain

from esokernel.engine.instructions import Form, Group
from esokernel.engine.kinds import ANY
from esokernel.engine.limits import BYTES_AN_ITEM, reserve
from esokernel.engine.machine import Machine
from esokernel.engine.values import Value
from esokernel.languages.cartinatext import forms

variables = Group("Variables", "function")
arrays = Group("Arrays", "function")
# Chosen by the parser when arr.append is given a value. It has no entry of its own in the help.
variants = Group("Arrays", "function")


@variables("var", "declare", "--", ("var x\ngetVar x", "", "None\n"), access="effect", tail=" name")
def declare(machine: Machine, name: str) -> None:
    """Make a variable that has no value yet."""
    machine.variables[name] = None


@variables(
    "pushVar", "load", "-- a", ("push 5\nsetVar x\npushVar x", "'5'"), tail=" name",
    reads="variable", fast=[Form((ANY,), "{a}", ANY)], help="Push a variable's value.",
)  # fmt: skip
@variables(
    "setVar", "store", "a --", ("push 5\nsetVar x", ""), tail=" name",
    stores=True, access="shuffle", help="Pop a value into a variable.",
)  # fmt: skip
def unchanged(a: Value) -> Value:
    return a


@variables(
    "getVar", "print variable", "--", ("push 5\nsetVar x\ngetVar x", "", "5\n"),
    access="effect", tail=" name", reads="variable or nothing", fast=forms.PRINT,
)  # fmt: skip
def print_variable(machine: Machine, name: str, value: Value) -> None:
    """Print a variable's value."""
    machine.write(f"{value!s}\n")


@arrays(
    "arr", "new array", "--", ("arr a\ngetArr a", "", "\n"),
    access="effect", tail=" name", fast=forms.NEW_ARRAY,
)  # fmt: skip
def new_array(machine: Machine, name: str) -> None:
    """Make an empty array."""
    machine.arrays[name] = []


@arrays(
    "arr.append", "append", "a --", ("arr a\npush 5\narr.append a\ngetArr a", "", "5 \n"),
    access="effect", tail=" name", fast=forms.APPEND,
)  # fmt: skip
def append(machine: Machine, name: str, a: Value) -> None:
    """Pop a value onto the end of an array. With text after the name, append that instead."""
    array = machine.array(name)
    reserve(len(array) + 1, BYTES_AN_ITEM)
    array.append(a)


@variants(
    "arr.append", "append", "--", ("arr a\narr.append a 7\ngetArr a", "", "7 \n"),
    access="effect", tail=" name text", fast=forms.APPEND_TEXT,
)  # fmt: skip
def append_text(machine: Machine, argument: tuple[str, str]) -> None:
    """Add this text to the end of an array."""
    append(machine, *argument)


@arrays(
    "getArr", "print array", "--",
    ("arr a\narr.append a 1\narr.append a 2\ngetArr a", "", "1 2 \n"),
    access="effect", tail=" name", fast=forms.PRINT_ARRAY,
)  # fmt: skip
def print_array(machine: Machine, name: str) -> None:
    """Print an array's elements, with a space after each."""
    _print_elements(machine, machine.array(name), " ")


def _print_elements(machine: Machine, array: list[Value], after_each: str) -> None:
    machine.write_pieces(chain((f"{element!s}{after_each}" for element in array), "\n"))


@arrays(
    "string", "new string", "--", ('string s "a b"\ngetStr s', "", "a b\n"),
    access="effect", tail=" name text", fast=forms.NEW_STRING,
)  # fmt: skip
def new_string(machine: Machine, argument: tuple[str, str]) -> None:
    """Make an array whose one element is this text."""
    name, text = argument
    machine.arrays[name] = [text]


@arrays(
    "getStr", "print string", "--", ("string s a\narr.append s b\ngetStr s", "", "ab\n"),
    access="effect", tail=" name", fast=forms.PRINT_STRING,
)  # fmt: skip
def print_string(machine: Machine, name: str) -> None:
    """Print an array's elements with nothing between them."""
    _print_elements(machine, machine.array(name), "")
