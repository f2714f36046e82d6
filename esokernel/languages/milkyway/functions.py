"""Functions of one number, and the constants."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress

from esokernel.engine.errors import InvalidValue
from esokernel.engine.instructions import Form, Group
from esokernel.engine.kinds import FLOAT, Kind, integers, kind_of
from esokernel.engine.machine import Machine
from esokernel.engine.values import Value
from esokernel.languages.milkyway.arithmetic import power
from esokernel.languages.milkyway.number_theory import exact_root, is_prime
from esokernel.languages.milkyway.values import INTEGER, NUMBER, NUMBERS, checked, described, expect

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
    fast: Sequence[Form] = (),
) -> None:
    functions(glyph, name, "a -- b", example, help=help, fast=fast)(lambda a: real(function, a))


def _magnitude(a: Kind) -> Kind:
    return (a & FLOAT) | integers(0, max(-a.low, a.high))


def rounding(code: str) -> list[Form]:
    any_integer = integers(-math.inf, math.inf)
    return [
        Form((INTEGER,), "{a}", INTEGER),
        Form((NUMBER,), code, any_integer, within=INTEGER, raises=True),
    ]


_define(
    "j", "absolute", abs, ("2 5-j", "3"), "Take the sign off.",
    [Form((NUMBER,), "abs({a})", _magnitude)],
)  # fmt: skip
_define("k", "negative", lambda a: -abs(a), ("3k", "-3"), "Make the number negative.")
_define("l", "power of ten", lambda a: power(10, a), ("3l", "1000"), "Raise 10 to this power.")
_define("o", "sine", math.sin, ("0o", "0.0"), "Take the sine of an angle in radians.")
_define("p", "cosine", math.cos, ("0p", "1.0"), "Take the cosine of an angle in radians.")
_define("q", "tangent", math.tan, ("0q", "0.0"), "Take the tangent of an angle in radians.")
_define("r", "arcsine", math.asin, ("0r", "0.0"), "Find the angle that has this sine.")
_define("s", "arccosine", math.acos, ("1s", "0.0"), "Find the angle that has this cosine.")
_define("t", "arctangent", math.atan, ("0t", "0.0"), "Find the angle that has this tangent.")
_define(
    "u", "round", round, ("5 2/u", "2"), "Round to an integer. A half goes to the even one.",
    rounding("round({a})"),
)  # fmt: skip
_define("v", "floor", math.floor, ("7 2/v", "3"), "Round down.", rounding("int({a} // 1)"))
_define("w", "ceiling", math.ceil, ("7 2/w", "4"), "Round up.", rounding("-int(-{a} // 1)"))


def _take_root(machine: Machine, x: Value, root: Callable[[Value, int], Value]) -> None:
    stack = machine.stack
    if type(x) not in NUMBERS:
        raise InvalidValue(f"needs a number, but got {described(x)}")
    if stack and type(stack[-1]) is int and stack[-1]:
        stack[-1] = root(x, stack[-1])
    else:
        stack.append(root(x, 2))


def _exact_if_possible(x: Value, n: int) -> Value:
    exact = exact_root(x, n) if type(x) is int and n > 0 else None
    return checked(x ** (1 / n) if exact is None else exact)


def _rounded_for_integers(x: Value, n: int) -> Value:
    result = checked(x ** (1 / n))
    return round(result) if type(x) is int else result


def _roots_agree(machine: Machine, x: Value) -> bool:
    n = machine.stack[-2] if len(machine.stack) > 1 else None
    n = n if type(n) is int and n else 2
    return type(x) is not int or (0 < n < 64 and 0 <= x < 2**40 and round(x ** (1 / n)) ** n == x)


@functions(
    "g", "root", "…n x -- root", ("3 27g", "3"), access="stack", reach=1, agrees=_roots_agree
)
def root(machine: Machine, x: Value) -> None:
    """Take the nth root of x if a non-zero integer n is under it, else the square root."""
    _take_root(machine, x, _exact_if_possible)


@functions("g", "root", "…n x -- root", ("2g", "1"), dialect="original", access="stack", reach=1)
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
