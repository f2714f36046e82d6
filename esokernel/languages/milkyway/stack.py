"""Moving values, and packing them into sequences."""

from collections.abc import Callable
from functools import partial

from esokernel.engine.errors import InvalidValue
from esokernel.engine.instructions import Group, Instruction, OtherCase
from esokernel.engine.machine import Machine, Stack, top_values
from esokernel.engine.printing import shortened
from esokernel.engine.values import (
    BYTES_A_STRING,
    List,
    Tuple,
    Value,
    make_list,
    make_tuple,
    measured,
)
from esokernel.languages.milkyway import forms
from esokernel.languages.milkyway.values import ITERABLES, NUMBERS, described, expect, literal_form

stack = Group("Stack", "stack")

_MOST_UNPACKED = 8


def _count(n: Value) -> int:
    return max(n, 0) if type(n) is int else 0


def _not_there(wanted: str, n: int, values: Stack) -> InvalidValue:
    number = shortened(literal_form(n, 20), 20)
    return InvalidValue(f"cannot {wanted.format(number)}: the stack has {len(values)}")


def as_index(values: Stack, index: Value) -> int:
    if type(index) is not int:
        raise InvalidValue(f"needs an integer as its index, but got {described(index)}")
    if not -len(values) <= index < len(values):
        raise _not_there("find value number {}", index, values)
    return index


def _check_rotation(values: Stack, n: Value) -> None:
    expect((int,), "an integer", n)
    if not 0 <= n <= len(values):
        raise _not_there("rotate {} values", n, values)


@stack(":", "duplicate", "a -- a a", ("5:", "5 5"), access="shuffle")
def duplicate(a: Value) -> tuple[Value, Value]:
    """Copy the top value."""
    return a, a


@stack(";", "swap", "a b -- b a", ("1 2;", "2 1"), access="shuffle")
def swap(a: Value, b: Value) -> tuple[Value, Value]:
    """Exchange the top two values."""
    return b, a


@stack("^", "drop", "a --", ("1 2^", "1"), access="shuffle")
def drop(a: Value) -> None:
    """Throw the top value away."""


@stack("<", "rotate left", "a… -- …a", ("I1 2 3<", "2 3 1"), access="rearrange", rotates=-1)
def rotate_left(values: Stack) -> None:
    """Bring the bottom value to the top."""
    values.rotate(-1)


@stack(">", "rotate right", "…z -- z…", ("I1 2 3>", "3 1 2"), access="rearrange", rotates=1)
def rotate_right(values: Stack) -> None:
    """Send the top value to the bottom."""
    values.rotate(1)


@stack("≤", "lift", "a… n -- …a", ("1 2 3 3≤", "2 3 1"), access="rearrange", reach=_count)
def lift(values: Stack, n: Value) -> None:
    """Rotate the top n values left: bring the nth to the top."""
    _check_rotation(values, n)
    if n:
        value = values[-n]
        del values[-n]
        values.append(value)


@stack("≥", "bury", "…z n -- z…", ("1 2 3 3≥", "3 1 2"), access="rearrange", reach=_count)
def bury(values: Stack, n: Value) -> None:
    """Rotate the top n values right: send the top down to nth place."""
    _check_rotation(values, n)
    if n:
        values.insert(len(values) - n, values.pop())


@stack("|", "remove", "… index -- …", ("I7 8 9 1|", "7 9"), access="rearrange")
def remove(values: Stack, index: Value) -> None:
    """Remove the value at an index: 0 is the bottom, -1 the top."""
    del values[as_index(values, index)]


@stack("I", "clear", "… --", ("I5", "5"), access="rearrange")
def clear(values: Stack) -> None:
    """Empty the stack."""
    values.clear()


@stack("J", "pack all", "… -- list", ("1J", '["", 0, 1]'), access="stack")
def pack_all(machine: Machine) -> None:
    """Replace the whole stack by one list."""
    packed = make_list(machine.stack)
    machine.stack.clear()
    machine.stack.append(packed)


def _pack(values: Stack, n: Value, make: Callable[[list[Value]], Value]) -> None:
    if type(n) is not int or n > len(values):
        values.append(n)
        return
    if n < 0:
        raise _not_there("pack {} values", n, values)
    packed = make(top_values(values, n))
    for _ in range(n):
        values.pop()
    values.append(packed)


def _packing_of_a_few(made: type, instruction: Instruction, top: list[Value]) -> Instruction | None:
    if not (top and type(count := top[-1]) is int and 0 <= count < len(top)):
        return None

    def pack(*operands: Value) -> Value:
        if type(operands[-1]) is not int or operands[-1] != count:
            raise OtherCase
        return measured(made(operands[:-1]))

    return instruction.as_pure(pack, count + 1, 1, *forms.packing(made, count))


@stack(
    "Ω", "pack list", "… n -- list", ("7 8 2Ω", "[7, 8]"), access="stack", reach=_count,
    special_case=partial(_packing_of_a_few, List),
)  # fmt: skip
def pack_list(machine: Machine, n: Value) -> None:
    """Replace the top n values by a list of them."""
    _pack(machine.stack, n, make_list)


@stack(
    "ß", "pack tuple", "… n -- tuple", ("7 8 2ß", "(7, 8)"), access="stack", reach=_count,
    special_case=partial(_packing_of_a_few, Tuple),
)  # fmt: skip
def pack_tuple(machine: Machine, n: Value) -> None:
    """Replace the top n values by a tuple of them."""
    _pack(machine.stack, n, make_tuple)


def _unpacking_of_a_few(instruction: Instruction, top: list[Value]) -> Instruction | None:
    if not (top and type(top[-1]) in ITERABLES and 0 < (count := len(top[-1])) <= _MOST_UNPACKED):
        return None

    def elements(a: Value) -> Value:
        if type(a) in NUMBERS or len(a) != count:
            raise OtherCase
        return a if count > 1 else a[0]

    return instruction.as_pure(elements, 1, count, forms.unpacking(count))


@stack(
    "=", "unpack", "a -- …", ("[1,2]=", "1 2"), access="stack", reach=0,
    special_case=_unpacking_of_a_few,
)  # fmt: skip
def unpack(machine: Machine, a: Value) -> None:
    """Push each element of a string or sequence."""
    items = [a] if type(a) in NUMBERS else a
    machine.need_room(len(items))
    if type(a) is str and not a.isascii():
        machine.budget.charge(len(a) * BYTES_A_STRING)
    machine.stack.extend(items)
