"""Functions of one number, and the constants."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import TypeAlias

from esokernel.engine.errors import InvalidValue
from esokernel.engine.instructions import Form, Group, Instruction, OtherCase
from esokernel.engine.kinds import ANY, FLOAT, integers, kind_of
from esokernel.engine.machine import Machine
from esokernel.engine.values import Value
from esokernel.languages.milkyway import forms
from esokernel.languages.milkyway.arithmetic import power
from esokernel.languages.milkyway.number_theory import exact_root, is_prime
from esokernel.languages.milkyway.values import NUMBERS, checked, described, expect

functions = Group("Functions of a number", "function")
constants = Group("Constants", "function")


def real(function: Callable[[Value], Value], a: Value) -> Value:
    expect(NUMBERS, "a number", a)
    with suppress(ValueError):
        return checked(function(a))
    raise InvalidValue(f"has no real answer for {a:g}")


def _define(
    glyph: str,
    name: str,
    function: Callable[[Value], Value],
    example: tuple[str, str],
    help: str,
    fast: Sequence[Form],
) -> None:
    functions(glyph, name, "a -- b", example, help=help, fast=fast)(lambda a: real(function, a))


def _define_real(
    glyph: str, name: str, function: Callable[[Value], float], example: tuple[str, str], help: str
) -> None:
    _define(glyph, name, function, example, help, forms.real(function))


_define("j", "absolute", abs, ("2 5-j", "3"), "Take the sign off.", forms.ABSOLUTE)
_define(
    "k", "negative", lambda a: -abs(a), ("3k", "-3"), "Make the number negative.", forms.NEGATIVE
)
_define(
    "l", "power of ten", lambda a: power(10, a), ("3l", "1000"), "Raise 10 to this power.",
    forms.POWER_OF_TEN,
)  # fmt: skip
_define_real("o", "sine", math.sin, ("0o", "0.0"), "Take the sine of an angle in radians.")
_define_real("p", "cosine", math.cos, ("0p", "1.0"), "Take the cosine of an angle in radians.")
_define_real("q", "tangent", math.tan, ("0q", "0.0"), "Take the tangent of an angle in radians.")
_define_real("r", "arcsine", math.asin, ("0r", "0.0"), "Find the angle that has this sine.")
_define_real("s", "arccosine", math.acos, ("1s", "0.0"), "Find the angle that has this cosine.")
_define_real("t", "arctangent", math.atan, ("0t", "0.0"), "Find the angle that has this tangent.")
_define(
    "u", "round", round, ("5 2/u", "2"), "Round to an integer. A half goes to the even one.",
    forms.rounding(round),
)  # fmt: skip
_define("v", "floor", math.floor, ("7 2/v", "3"), "Round down.", forms.rounding(math.floor))
_define("w", "ceiling", math.ceil, ("7 2/w", "4"), "Round up.", forms.rounding(math.ceil))

Root: TypeAlias = Callable[[Value, int], Value]


def _is_degree(n: Value) -> bool:
    return type(n) is int and n != 0


def _take_root(machine: Machine, x: Value, root: Root) -> None:
    stack = machine.stack
    if type(x) not in NUMBERS:
        raise InvalidValue(f"needs a number, but got {described(x)}")
    if stack and _is_degree(stack[-1]):
        stack[-1] = root(x, stack[-1])
    else:
        stack.append(root(x, 2))


def _root_of_two_values(
    root: Root, instruction: Instruction, top: list[Value]
) -> Instruction | None:
    def nth_root(n: Value, x: Value) -> Value:
        if not _is_degree(n) or type(x) not in NUMBERS:
            raise OtherCase
        return root(x, n)

    def square_root(beneath: Value, x: Value) -> tuple[Value, Value]:
        if _is_degree(beneath) or type(x) not in NUMBERS:
            raise OtherCase
        return beneath, root(x, 2)

    if len(top) < 2:
        return None
    instruction = instruction._replace(agrees=_is_exact, agrees_on=(ANY, FLOAT))
    if _is_degree(top[-2]):
        return instruction.as_pure(nth_root, 2, 1, *forms.ROOT)
    return instruction.as_pure(square_root, 2, 2, *forms.SQUARE_ROOT)


def _exact_if_possible(x: Value, n: int) -> Value:
    exact = exact_root(x, n) if type(x) is int and n > 0 else None
    return checked(x ** (1 / n) if exact is None else exact)


def _rounded_for_integers(x: Value, n: int) -> Value:
    result = checked(x ** (1 / n))
    return round(result) if type(x) is int else result


def _is_exact(beneath: Value, x: Value) -> bool:
    n = beneath if _is_degree(beneath) else 2
    return type(x) is not int or (0 < n < 64 and 0 <= x < 2**40 and round(x ** (1 / n)) ** n == x)


def _roots_agree(machine: Machine, x: Value) -> bool:
    return _is_exact(machine.stack[-2] if len(machine.stack) > 1 else None, x)


@functions(
    "g", "root", "…n x -- root", ("3 27g", "3"), access="stack", reach=1, agrees=_roots_agree,
    special_case=partial(_root_of_two_values, _exact_if_possible),
)  # fmt: skip
def root(machine: Machine, x: Value) -> None:
    """Take the nth root of x if a non-zero integer n is under it, else the square root."""
    _take_root(machine, x, _exact_if_possible)


@functions(
    "g", "root", "…n x -- root", ("2g", "1"), dialect="original", access="stack", reach=1,
    special_case=partial(_root_of_two_values, _rounded_for_integers),
)  # fmt: skip
def rounded_root(machine: Machine, x: Value) -> None:
    """Take the nth root of x, or its square root. The root of an integer is rounded."""
    _take_root(machine, x, _rounded_for_integers)


@functions(
    "i", "is prime", "n -- flag", ("97i", "1"),
    agrees=lambda n: type(n) is not int or n > 1, agrees_on=(integers(2, math.inf),),
)  # fmt: skip
def prime(n: Value) -> int:
    """Leave 1 if the integer is prime, else 0."""
    expect((int,), "an integer", n)
    return int(is_prime(n))


@functions("i", "is prime", "n -- flag", ("1i", "1"), dialect="original")
def prime_or_small(n: Value) -> int:
    """Leave 1 if the integer is prime or below 2, else 0."""
    return prime(n) or int(n < 2)


def _define_constant(glyph: str, name: str, number: int) -> None:
    fast = [Form((), str(number), kind_of(number))]
    example = (glyph, str(number))
    constants(glyph, name, f"-- {number}", example, help=f"Push {number}.", fast=fast)(
        lambda: number
    )


for _constant in zip(
    "RSTUVWXYZ",
    ("one", "two", "three", "four", "five", "ten", "twenty", "fifty", "hundred"),
    (1, 2, 3, 4, 5, 10, 20, 50, 100),
    strict=True,
):
    _define_constant(*_constant)
