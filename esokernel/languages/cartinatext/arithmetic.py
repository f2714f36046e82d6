"""Arithmetic and comparisons."""

import operator
from collections.abc import Callable

from esokernel.engine.instructions import Form, Group, condition
from esokernel.engine.kinds import ANY, FLOAT
from esokernel.engine.machine import Machine
from esokernel.engine.values import Value
from esokernel.languages.cartinatext.values import NUMBER, REAL, as_number

arithmetic = Group("Arithmetic", "function")
comparison = Group("Comparison", "operator")


def _fast(sign: str) -> list[Form]:
    return [
        Form((REAL, NUMBER), f"{{a}} {sign} {{b}}", FLOAT),
        Form((NUMBER, REAL), f"{{a}} {sign} {{b}}", FLOAT),
        Form((NUMBER, NUMBER), f"float({{a}}) {sign} {{b}}", FLOAT),
    ]


@arithmetic("add", "add", "a b -- a+b", ("push 10\npush 4\nadd", "14.0"), fast=_fast("+"))
def add(a: Value, b: Value) -> float:
    """Add the top two values."""
    return as_number(a) + as_number(b)


@arithmetic("sub", "subtract", "a b -- a-b", ("push 10\npush 4\nsub", "6.0"), fast=_fast("-"))
def subtract(a: Value, b: Value) -> float:
    """Subtract the top value from the one below it."""
    return as_number(a) - as_number(b)


@arithmetic("mul", "multiply", "a b -- a*b", ("push 10\npush 4\nmul", "40.0"), fast=_fast("*"))
def multiply(a: Value, b: Value) -> float:
    """Multiply the top two values."""
    return as_number(a) * as_number(b)


@arithmetic(
    "div", "divide", "a b -- a/b", ("push 10\npush 4\ndiv", "2.5"),
    access="effect", side_effects=False,  # it prints only to complain
    fast=[Form((NUMBER, NUMBER), "{a} / {b}", FLOAT, divides=True)],
)  # fmt: skip
def divide(machine: Machine, a: Value, b: Value) -> float:
    """Divide a by b. If b is zero, print a complaint, leave 0 and go on."""
    dividend, divisor = as_number(a), as_number(b)
    if divisor:
        return dividend / divisor
    machine.write("Error: Division by zero\n")
    return 0


@comparison(
    "==", "equal", "a b -- a=b", ("push 5\npush 5.0\n==", "1"),
    fast=[condition("{a} == {b}", ANY, ANY)],
)  # fmt: skip
def equal(a: Value, b: Value) -> int:
    """Leave 1 if the two are equal, else 0: as numbers if both are numbers, otherwise as text."""
    return int(a == b)


def _define_ordering(sign: str, name: str, holds: Callable[[float, float], bool]) -> None:
    def in_order(a: Value, b: Value) -> int:
        return int(holds(as_number(a), as_number(b)))

    def reversed_order(a: Value, b: Value) -> int:
        return in_order(b, a)

    for dialect, (x, y), function in (
        ("manual", "ab", in_order),
        ("original", "ba", reversed_order),
    ):
        sample = {"a": 10, "b": 4}
        comparison(
            sign,
            name,
            f"a b -- {x}{sign}{y}",
            (f"push 10\npush 4\n{sign}", str(int(holds(sample[x], sample[y])))),
            dialect=dialect,
            help=f"Leave 1 if {x} is {name} {y}, else 0. The top value is b.",
            fast=[condition(f"{{{x}}} {sign} {{{y}}}", NUMBER, NUMBER)],
            agrees=operator.eq,
        )(function)


_define_ordering("<", "less than", operator.lt)
_define_ordering(">", "greater than", operator.gt)
_define_ordering("<=", "at most", operator.le)
_define_ordering(">=", "at least", operator.ge)
