"""The operators, which take numbers and often strings and sequences too."""

from contextlib import suppress
from math import log10
from operator import eq

from esokernel.engine.errors import InvalidValue
from esokernel.engine.instructions import Group, condition
from esokernel.engine.kinds import ANY
from esokernel.engine.limits import paced, reserve, reserve_digits
from esokernel.engine.values import (
    POINTER_BYTES,
    List,
    Tuple,
    Value,
    make_list,
    make_tuple,
    measured,
    repeat_text,
    reserve_characters,
    reserve_text,
)
from esokernel.languages.milkyway import forms
from esokernel.languages.milkyway.orderings import precedes
from esokernel.languages.milkyway.values import (
    ITERABLES,
    NUMBERS,
    SEQUENCES,
    checked,
    concatenated,
    described,
    expect,
    mismatch,
)

arithmetic = Group("Arithmetic", "operator")
logic = Group("Comparison and logic", "operator")


@arithmetic("+", "add", "a b -- a+b", ("3 4+", "7"), fast=forms.ADD)
def add(a: Value, b: Value) -> Value:
    """Add numbers, or join sequences. If either is a string, join both as text."""
    if type(a) in NUMBERS and type(b) in NUMBERS:
        return checked(a + b)
    if type(a) is str or type(b) is str:
        return concatenated(a, b)
    expect(SEQUENCES, "two numbers, two sequences or a string", a, b)
    (size, depth), (more, other_depth) = a.bulk or (len(a), 1), b.bulk or (len(b), 1)
    extent = size + more, max(depth, other_depth)
    reserve(extent[0], (len(a) + len(b)) * POINTER_BYTES)
    if type(a) is type(b) is Tuple:
        return measured(Tuple(a + b), extent)
    joined = List(a)
    joined += b
    return measured(joined, extent)


@arithmetic("-", "subtract", "a b -- a-b", ("7 3-", "4"), fast=forms.SUBTRACT)
def subtract(a: Value, b: Value) -> Value:
    """Subtract numbers. For strings and sequences, leave a without what is in b."""
    if type(a) in NUMBERS and type(b) in NUMBERS:
        return checked(a - b)
    types = {type(a), type(b)}
    if types == {str}:
        rest = a.replace(b, "")
        reserve_text(len(rest))
        return rest
    if types != {Tuple} and not (List in types and types <= set(ITERABLES)):
        raise mismatch("two numbers, two strings or two sequences", a, b)
    if type(a) is str:
        reserve_characters(a)
    reserve(len(a), (len(a) + len(b)) * POINTER_BYTES * 4)
    scalars = {item for item in paced(b) if type(item) not in SEQUENCES}
    if type(a) is str or a.depth == 1:
        kept = [item for item in paced(a) if item not in scalars]
    else:
        sequences = [item for item in paced(b) if type(item) in SEQUENCES]
        kept = [x for x in paced(a) if x not in (sequences if type(x) in SEQUENCES else scalars)]
    return make_tuple(kept) if types == {Tuple} else make_list(kept)


@arithmetic("*", "multiply", "a b -- a*b", ('"ab"3*', '"ababab"'), fast=forms.MULTIPLY)
def multiply(a: Value, b: Value) -> Value:
    """Multiply numbers, or repeat a string or sequence b times."""
    if type(a) in NUMBERS and type(b) in NUMBERS:
        return checked(a * b)
    if type(a) not in ITERABLES or type(b) is not int:
        raise mismatch("two numbers, or a string or sequence and then an integer", a, b)
    if type(a) is str:
        return repeat_text(a, b)
    times = max(b, 0) if a else 0
    reserve(a.size * times, len(a) * times * POINTER_BYTES * 2)
    return measured(type(a)(a * times), (a.size * times, a.depth if times else 1))


@arithmetic("/", "divide", "a b -- a/b", ("7 2/", "3.5"), fast=forms.DIVIDE)
def divide(a: Value, b: Value) -> Value:
    """Divide numbers. Count a string in a string. Test whether a sequence holds b."""
    if type(a) in SEQUENCES:
        return int(b in a)
    if type(a) is type(b) is str:
        return a.count(b)
    expect(NUMBERS, "two numbers, two strings, or a sequence and a value", a, b)
    return a / b


@arithmetic(
    "m", "divide with remainder", "a b -- a//b a%b", ("7 2m", "3 1"),
    fast=forms.DIVIDE_WITH_REMAINDER,
)  # fmt: skip
def divide_with_remainder(a: Value, b: Value) -> tuple[Value, Value]:
    """Leave the quotient, rounded down, and then the remainder."""
    expect(NUMBERS, "two numbers", a, b)
    return checked(a // b), checked(a % b)


@arithmetic("n", "modulo", "a b -- a%b", ("7 2n", "1"), fast=forms.MODULO)
def modulo(a: Value, b: Value) -> Value:
    """Leave the remainder of a divided by b."""
    expect(NUMBERS, "two numbers", a, b)
    return checked(a % b)


@arithmetic(
    "h", "power", "a b -- a**b", ("2 10h", "1024"), dialect="original", fast=forms.power("a", "b")
)
def power(a: Value, b: Value) -> Value:
    """Raise a to the power of the top value."""
    expect(NUMBERS, "two numbers", a, b)
    if type(a) is type(b) is int and abs(a) > 1 and b > 0:
        reserve_digits(min(b, 10**30) * log10(abs(a)))
    return checked(a**b)


@arithmetic("h", "power", "a b -- b**a", ("2 10h", "100"), agrees=eq, fast=forms.power("b", "a"))
def power_of_top(a: Value, b: Value) -> Value:
    """Raise the top value to the power of a."""
    expect(NUMBERS, "two numbers", a, b)
    return power(b, a)


@arithmetic(
    "x", "nearest multiple", "a b -- multiple", ("17 5x", "15"), fast=forms.NEAREST_MULTIPLE
)
def nearest_multiple(a: Value, b: Value) -> Value:
    """Round a to the nearest multiple of b."""
    expect(NUMBERS, "two numbers", a, b)
    with suppress(ValueError):
        return checked(int(b * round(a / b)))
    raise InvalidValue("has no real answer")


@logic("a", "not", "a -- ¬a", ("0a", "1"), fast=[condition("not {a.truth}", ANY)])
def negate(a: Value) -> int:
    """Leave 1 for zero or something empty, else 0."""
    return int(not a)


@logic(
    "b", "equal", "a b -- a=b", ("2 2b", "1"), fast=[condition("{a.items} == {b.items}", ANY, ANY)]
)
def equal(a: Value, b: Value) -> int:
    """Leave 1 if the top two values are equal, else 0."""
    return int(a == b)


@logic(
    "c", "and", "a b -- a∧b", ("2 0c", "0"), fast=[condition("{a.truth} and {b.truth}", ANY, ANY)]
)
def both(a: Value, b: Value) -> int:
    """Leave 1 if both values are true, else 0."""
    return int(bool(a and b))


@logic("d", "or", "a b -- a∨b", ("2 0d", "1"), fast=[condition("{a.truth} or {b.truth}", ANY, ANY)])
def either(a: Value, b: Value) -> int:
    """Leave 1 if either value is true, else 0."""
    return int(bool(a or b))


@logic("e", "greater", "a b -- a>b", ("7 3e", "1"), fast=forms.ordering(">"))
def greater(a: Value, b: Value) -> int:
    """Leave 1 if a is greater than the top value, else 0."""
    with suppress(TypeError):
        return int(precedes(b, a))
    raise InvalidValue(f"cannot put {described(a, b)} in order")


@logic("f", "less", "a b -- a<b", ("7 3f", "0"), fast=forms.ordering("<"))
def less(a: Value, b: Value) -> int:
    """Leave 1 if a is less than the top value, else 0."""
    with suppress(TypeError):
        return int(precedes(a, b))
    raise InvalidValue(f"cannot put {described(a, b)} in order")
