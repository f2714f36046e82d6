"""Copying values, loops, and running strings."""

from collections.abc import Callable
from functools import partial
from itertools import repeat

from esokernel.engine.errors import TypeMismatch
from esokernel.engine.instructions import Group, Options
from esokernel.engine.limits import budget
from esokernel.engine.machine import Machine, Stack, Subprogram, top_values
from esokernel.engine.nodes import Block, Call, Each
from esokernel.engine.source import Span
from esokernel.engine.values import Value
from esokernel.languages.gillian import forms
from esokernel.languages.gillian.values import as_code, as_count, storable

stack = Group("Stack", "stack")
loops = Group("Loops", "control")
strings = Group("Running strings", "io")
# The end of each round of m. It has no entry of its own in the help.
gathering = Group("Loops", "control")


@stack(
    "p", "duplicate", "a -- a a", ("5p", "5 5"), access="shuffle", padding=0.0, skips_if_short=True
)
def duplicate(a: Value) -> tuple[Value, Value]:
    """Copy the top value. On an empty stack, push one 0."""
    return a, a


@stack(
    "P", "duplicate many", "… n -- … …", ("4 5 2P", "4 5 4 5"), access="rearrange", padding=0.0,
    reach=lambda n: as_count(n) if type(n) is float else 0,
)  # fmt: skip
def duplicate_many(values: Stack, n: Value) -> None:
    """Copy the top n values, in order. Missing ones are zeros."""
    count = as_count(n)
    budget().reserve_stack(len(values) + count, count)
    copied = top_values(values, count)
    values.extend(repeat(0.0, count - len(copied)))
    values.extend(copied)


_ROUNDS: Options = {"tail": "body}", "padding": 0.0, "fast": forms.ROUNDS}


@loops(
    "m", "map", "n -- list", ("3m_p*}", "[0 1 4]"), **_ROUNDS,
    help="Loop as { does, and gather the top value of each round into a list.",
)  # fmt: skip
@loops(
    "{", "loop", "n --", ("1 3{@}", "8"), **_ROUNDS,
    help="Run the body n times, or once for each element of a list. One } closes every open loop.",
)  # fmt: skip
def rounds(n: Value) -> Value:
    if type(n) is str:
        raise TypeMismatch("needs a number, a list or a range, but got a string")
    return range(as_count(n)) if type(n) is float else n


gathering("m", "map", "a -- a", ("1m}", "[0]"), padding=0.0, fast=forms.UNCHANGED)(storable)


@loops(
    "#", "index", "-- i", ("7 2.{#}", "0 1"), reads="index", fast=forms.AS_VALUE,
    help="Push the number of the innermost loop's round, from 0.",
)  # fmt: skip
@loops(
    "_", "element", "-- a", ("7 2.{_}", "7 7"), reads="element", fast=forms.AS_VALUE,
    help="Push the innermost loop's element.",
)  # fmt: skip
def as_value(item: Value) -> Value:
    return float(item) if type(item) is int else item


def _as_loop(body: Block) -> Block:
    return [Each(Call(Span(0, 0), loops["{"]._replace(glyph="F")), None, body)]


def _running(subprogram: Callable[[str], Subprogram]) -> Options:
    return {"access": "control", "padding": 0.0, "runs": subprogram}


_looped = partial(Subprogram, wrap=_as_loop)
_apart = partial(Subprogram, fresh_stack=True)


@strings("F", "loop string", "n code --", ('3"_"F', "0 1 2"), **_running(_looped))
def loop_string(machine: Machine, n: Value, code: Value) -> Subprogram:
    """Loop as { does, with a string as the body."""
    subprogram = _looped(as_code(code))
    machine.stack.append(n)
    return subprogram


@strings("E", "execute", "code -- …", ('1"2+"E', "3"), **_running(Subprogram))
@strings("$", "evaluate", "code -- …", ('1"2+"$', "3"), **_running(Subprogram))
def evaluate(machine: Machine, code: Value) -> Subprogram:
    """Run a string as code, on this stack."""
    return Subprogram(as_code(code))


@strings("E", "execute", "code -- …", ('1"2+"E', "1 2"), dialect="original", **_running(_apart))
def evaluate_apart(machine: Machine, code: Value) -> Subprogram:
    """Run a string as code on a fresh stack, then push all that it left."""
    return _apart(as_code(code))


@strings(
    "$", "source", "-- code", ("1$", '1 "1$"'), dialect="original", access="effect",
    sees_source=True,
)  # fmt: skip
def own_source(machine: Machine) -> str:
    """Push the source of the running program."""
    machine.budget.charge(len(machine.source))
    return machine.source.strip()
