"""Arithmetic, and making lists. Every missing operand is 0."""

from operator import add, mul
from typing import Unpack

from esokernel.engine.instructions import Group, Options
from esokernel.engine.kinds import FLOAT
from esokernel.engine.limits import paced, reserve
from esokernel.engine.values import POINTER_BYTES, List, Value, measure, measured
from esokernel.languages.gillian import forms
from esokernel.languages.gillian.broadcasting import broadcast
from esokernel.languages.gillian.values import as_count, storable

arithmetic = Group("Arithmetic", "operator")
lists = Group("Lists", "function")


@arithmetic("+", "add", "a b -- a+b", ("3 4+", "7"), padding=0.0, fast=forms.operator("+"))
def add_values(a: Value, b: Value) -> Value:
    """Add the top two values. With one list, add to each element; with two, add every pair."""
    return broadcast(add, a, b)


@arithmetic("*", "multiply", "a b -- a*b", ('"ab"2*', '"abab"'), padding=0.0, fast=forms.MULTIPLY)
def multiply(a: Value, b: Value) -> Value:
    """Multiply, or repeat a string. With one list, each element; with two, every pair."""
    return broadcast(mul, a, b)


@arithmetic(
    "A", "increment", "a -- a+1", ("4A", "5"), padding=0.0, fast=forms.with_constant("+", 1)
)
def increment(a: Value) -> Value:
    """Add 1."""
    return broadcast(add, a, 1.0)


def _define_scaling(
    glyph: str, name: str, factor: int, remark: str = "", **options: Unpack[Options]
) -> None:
    settings: Options = {"padding": 0.0, "fast": forms.scaling(factor), **options}
    arithmetic(
        glyph,
        name,
        f"a -- a*{factor}",
        (f"3{glyph}", str(3 * factor)),
        help=f"Multiply by {factor}.{remark}",
        **settings,
    )(lambda a: broadcast(mul, a, float(factor)))


def _has_no_range(a: Value) -> bool:
    """Arithmetic turns a range into a list."""
    if type(a) is not List:
        return type(a) is not range
    types = set(map(type, a))
    return range not in types and (List not in types or all(map(_has_no_range, paced(a))))


_define_scaling(
    "I", "times one", 1, " It serves to end a number.", agrees=_has_no_range, agrees_on=(FLOAT,)
)
_define_scaling("@", "double", 2)
_define_scaling("X", "times ten", 10)
_define_scaling("C", "times hundred", 100)
_define_scaling("M", "times thousand", 1000)


@arithmetic("I", "nothing", "--", ("1I2", "1 2"), dialect="original", access="shuffle")
def nothing() -> None:
    """Do nothing. It serves to end a number."""


def _range(length: int) -> range:
    reserve(length, 0)
    return range(length)


@lists(
    "R", "range", "n -- range", ("3R", "(0 1 2 3)"), padding=0.0,
    fast=forms.range_of("{a.whole} + 1"),
)  # fmt: skip
def range_to(n: Value) -> range:
    """Make the range from 0 to n, with n."""
    return _range(as_count(n) + 1)


@lists(
    "R", "range", "n -- range", ("3R", "(0 1 2)"), dialect="original", padding=0.0,
    fast=forms.range_of("{a.whole}"),
)  # fmt: skip
def range_below(n: Value) -> range:
    """Make the range from 0 to n, without n."""
    return _range(as_count(n))


@lists(".", "copies", "a n -- list", ("7 3.", "[7 7 7]"), padding=0.0, fast=forms.COPIES)
def copies(a: Value, n: Value) -> List:
    """Make a list of n copies of a."""
    count = as_count(n)
    one = List([storable(a)] if count else [])
    size, depth = measure(one)
    reserve(size * count, count * POINTER_BYTES)
    one *= count
    return measured(one, (size * count, depth))
