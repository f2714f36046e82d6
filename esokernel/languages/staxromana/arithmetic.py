"""Arithmetic, comparisons and logic."""

from collections.abc import Callable

from esokernel.engine import kinds
from esokernel.engine.errors import OutOfRange
from esokernel.engine.instructions import Form, Group, condition
from esokernel.engine.limits import paced
from esokernel.engine.machine import Machine
from esokernel.languages.staxromana.numerals import LARGEST, NUMERAL

arithmetic = Group("Arithmetic", "operator")
logic = Group("Comparison and logic", "operator")


def in_range(number: int) -> int:
    if not 0 <= number <= LARGEST:
        hint = "Values go from nulla (0) to MMMCMXCIX (3999)."
        raise OutOfRange(f"gives {number}, which has no numeral", hint=hint)
    return number


def _fast(code: str, gives: Callable[..., kinds.Kind], divides: bool = False) -> list[Form]:
    return [Form((NUMERAL, NUMERAL), code, gives, within=NUMERAL, divides=divides)]


def _holds(code: str) -> list[Form]:
    return [condition(code, NUMERAL, NUMERAL)]


_SUM = _fast("{a} + {b}", kinds.sum_of)
_PRODUCT = _fast("{a} * {b}", kinds.product_of)


@arithmetic("+", "add", "a b -- a+b", ("X V +", "XV"), fast=_SUM)
def add(a: int, b: int) -> int:
    """Add the top two values."""
    return in_range(a + b)


@arithmetic(
    "-", "subtract", "a b -- a-b", ("X I -", "IX"), fast=_fast("{a} - {b}", kinds.difference_of)
)
def subtract(a: int, b: int) -> int:
    """Subtract the top value from the one below it."""
    return in_range(a - b)


@arithmetic("*", "multiply", "a b -- a*b", ("VI VII *", "XLII"), fast=_PRODUCT)
def multiply(a: int, b: int) -> int:
    """Multiply the top two values."""
    return in_range(a * b)


@arithmetic(
    "/", "divide", "a b -- a/b", ("XV VI /", "II"),
    fast=_fast("{a} // {b}", kinds.floor_quotient_of, divides=True),
)  # fmt: skip
def divide(a: int, b: int) -> int:
    """Divide a by b, rounding down."""
    return a // b


@arithmetic(
    "%", "modulo", "a b -- a%b", ("XV VI %", "III"),
    fast=_fast("{a} % {b}", kinds.remainder_of, divides=True),
)  # fmt: skip
def modulo(a: int, b: int) -> int:
    """Leave the remainder of a divided by b."""
    return a % b


@arithmetic("S", "sum", "… -- sum", ("I II III S", "VI"), access="stack")
def sum_all(machine: Machine) -> None:
    """Replace the whole stack by its sum."""
    _replace_stack(machine, sum(machine.stack))


@arithmetic("P", "product", "… -- product", ("II III IV P", "XXIV"), access="stack")
def multiply_all(machine: Machine) -> None:
    """Replace the whole stack by its product."""
    product = 0 if 0 in machine.stack else 1
    for factor in paced(machine.stack):
        product *= factor
        if product > LARGEST**2:
            raise OutOfRange(f"gives {product} or more, which has no numeral")
    _replace_stack(machine, product)


def _replace_stack(machine: Machine, number: int) -> None:
    in_range(number)
    machine.stack.clear()
    machine.stack.append(number)


@logic("=", "equal", "a b -- a=b", ("V V =", "I"), fast=_holds("{a} == {b}"))
def equal(a: int, b: int) -> int:
    """Leave I if the top two values are equal, else nulla."""
    return int(a == b)


@logic("!", "unequal", "a b -- a≠b", ("V X !", "I"), fast=_holds("{a} != {b}"))
def unequal(a: int, b: int) -> int:
    """Leave I if the top two values differ, else nulla."""
    return int(a != b)


@logic("<", "less", "a b -- b<a", ("X V <", "I"), fast=_holds("{b} < {a}"))
def less(a: int, b: int) -> int:
    """Leave I if the top value is less than the one below it, else nulla."""
    return int(b < a)


@logic(">", "greater", "a b -- b>a", ("X V >", "nulla"), fast=_holds("{b} > {a}"))
def greater(a: int, b: int) -> int:
    """Leave I if the top value is greater than the one below it, else nulla."""
    return int(b > a)


@logic("¬", "not", "a -- ¬a", ("I ¬", "nulla"), fast=[condition("not {a.truth}", NUMERAL)])
def negate(a: int) -> int:
    """Turn nulla into I, and anything else into nulla."""
    return int(not a)


@logic(
    "&", "and", "a b -- a∧b", ("V X &", "I"), fast=_holds("{a.truth} and {b.truth}"),
    agrees=lambda a, b: a * b < 2, agrees_on=(kinds.BIT, kinds.BIT),
)  # fmt: skip
def both(a: int, b: int) -> int:
    """Leave I if neither value is nulla, else nulla."""
    return int(bool(a and b))


@logic(
    "|", "or", "a b -- a∨b", ("V X |", "I"), fast=_holds("{a.truth} or {b.truth}"),
    agrees=lambda a, b: a + b < 2,
)  # fmt: skip
def either(a: int, b: int) -> int:
    """Leave I unless both values are nulla."""
    return int(bool(a or b))


logic("&", "and", "a b -- a*b", ("V X &", "L"), dialect="original", fast=_PRODUCT)(multiply)
logic("|", "or", "a b -- a+b", ("V X |", "XV"), dialect="original", fast=_SUM)(add)
