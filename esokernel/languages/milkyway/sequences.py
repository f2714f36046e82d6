"""Strings, lists and tuples, and conversions between the types."""

import operator
from contextlib import suppress
from itertools import chain, pairwise, starmap

from esokernel.engine.errors import InvalidValue
from esokernel.engine.instructions import Group
from esokernel.engine.limits import paced, reserve
from esokernel.engine.values import (
    BYTES_A_STRING,
    POINTER_BYTES,
    List,
    Tuple,
    Value,
    collect,
    list_of_strings,
    make_list,
    make_tuple,
    measured,
    reserve_characters,
    reserve_text,
)
from esokernel.languages.milkyway import forms
from esokernel.languages.milkyway.arithmetic import add
from esokernel.languages.milkyway.functions import real
from esokernel.languages.milkyway.number_theory import first_primes
from esokernel.languages.milkyway.orderings import distinct_permutations, in_order
from esokernel.languages.milkyway.values import (
    ITERABLES,
    NUMBERS,
    SEQUENCES,
    as_text,
    checked,
    expect,
    joined_text,
    mismatch,
    read_integer,
)

sequences = Group("Strings and sequences", "function")
conversions = Group("Conversions", "function")

_ITERABLE = "a string or a sequence"
_SUMMED_AT_ONCE = 200


@sequences("y", "length", "a -- n", ('"abc"y', "3"), fast=forms.LENGTH_OF)
def length(a: Value) -> int:
    """Leave the length of a string or sequence."""
    expect(ITERABLES, _ITERABLE, a)
    return len(a)


@sequences("P", "byte length", "a -- n", ('"£1"P', "3"), fast=forms.BYTE_LENGTH)
def byte_length(a: Value) -> int:
    """Leave the length of a string in UTF-8 bytes."""
    expect((str,), "a string", a)
    return len(a.encode(errors="surrogatepass"))


@sequences("H", "reverse", "a -- b", ("[1,2,3]H", "[3, 2, 1]"), fast=forms.REVERSE)
def reverse(a: Value) -> Value:
    """Reverse a string or sequence."""
    expect(ITERABLES, _ITERABLE, a)
    if type(a) is str:
        reserve_text(len(a))
        return a[::-1]
    return measured(type(a)(reversed(a)), (a.size, a.depth))


@sequences("Q", "sort", "a -- b", ('"cab"Q', '"abc"'), fast=forms.SORT)
def sort(a: Value) -> Value:
    """Sort a string or a list."""
    expect((str, List), "a string or a list", a)
    if type(a) is str:
        reserve_characters(a)
        return "".join(in_order(a))
    reserve(len(a), 3 * len(a) * POINTER_BYTES)
    with suppress(TypeError):
        return measured(List(in_order(a)), (a.size, a.depth))
    raise InvalidValue("cannot put these elements in order")


@sequences("\\", "split", "a b -- list", ('"a,b" ","\\', '["a", "b"]'), fast=forms.SPLIT)
def split(a: Value, b: Value) -> List:
    """Split a string at a string, or a sequence at each element that equals b."""
    if type(a) is type(b) is str:
        return _split_text(a, b) if b else to_list(a)
    if type(a) not in SEQUENCES:
        raise mismatch("two strings, or a sequence and a value", a, b)
    cuts = chain([-1], (index for index, item in paced(enumerate(a)) if item == b), [len(a)])
    empty = type(a)()
    parts = (a[start + 1 : end] for start, end in pairwise(cuts))
    return collect(measured(type(a)(part)) if part else empty for part in parts)


def _split_text(text: str, separator: str) -> List:
    cuts = text.count(separator)
    strings = min(cuts, len(text) - cuts * len(separator))  # the empty one is shared
    reserve(cuts, 2 * cuts * POINTER_BYTES + strings * BYTES_A_STRING)
    parts = list_of_strings(text.split(separator))
    reserve(parts.size, len(text) * 4)
    return parts


def _has_no_pair(a: Value) -> bool:
    return type(a) not in SEQUENCES or len(a) < 2


@sequences(
    "F", "pair sums", "a -- list", ("[1,2,3]F", "[3, 5]"), agrees=_has_no_pair, fast=forms.PAIR_SUMS
)
def pair_sums(a: Value) -> List:
    """Add each element of a sequence to the next."""
    expect(SEQUENCES, "a sequence", a)
    reserve(len(a))
    if not a.bulk:
        types = set(map(type, a))
        if str not in types or len(types) == 1:
            return collect(map(operator.add, a, a[1:]))
    return collect(starmap(add, paced(pairwise(a))))


@sequences(
    "F", "pairs", "a -- list", ("[1,2,3]F", "[[1, 2], [2, 3]]"), dialect="original",
    fast=forms.PAIRS,
)  # fmt: skip
def pairs(a: Value) -> List:
    """Pair each element of a sequence with the next."""
    expect(SEQUENCES, "a sequence", a)
    reserve(3 * (len(a) - 1))
    return collect(map(make_list if a.bulk else List, pairwise(a)))


@sequences("G", "sum", "a -- b", ("[1,2,3]G", "6"), fast=forms.TOTAL)
def total(a: Value) -> Value:
    """Add up a sequence's numbers, or join its strings or its lists."""
    if type(a) not in SEQUENCES:
        expect(NUMBERS, "a number or a sequence", a)
        return a
    if (result := _integer_sum(a)) is not None:
        return result
    types = set(map(type, a))
    if types == {str}:
        reserve_text(sum(map(len, a)))
        return "".join(a)
    if types <= {int, float}:
        return _left_to_right_sum(a)
    if str in types:
        return joined_text(a)
    if types != {List}:
        raise mismatch("a sequence of numbers, of lists, or with a string", a)
    reserve(a.size - len(a), 0)
    return collect(chain.from_iterable(a))


def _integer_sum(items: Value) -> int | None:
    """None unless all are integers."""
    if items and type(items[0]) is not int:
        return None
    try:
        if not items.bulk:
            result = sum(items)
        else:  # each addition to a long integer copies it, so one `sum` could take minutes
            starts = paced(range(0, len(items), _SUMMED_AT_ONCE))
            result = sum(sum(items[start : start + _SUMMED_AT_ONCE]) for start in starts)
    except (TypeError, OverflowError):
        return None
    return checked(result) if type(result) is int else None


def _left_to_right_sum(numbers: Value) -> Value:
    """From Python 3.12 on, `sum` rounds floats differently. This is the same on every version."""
    result = 0
    for number in paced(numbers):
        result += number
    return result


def _numbers_below(end: int) -> List:
    reserve(max(end, 0))
    return measured(List(range(max(end, 0))), (max(end, 0), 1))


@sequences("K", "range", "n -- list", ("3K", "[0, 1, 2]"), fast=forms.RANGE_BELOW)
def range_below(n: Value) -> List:
    """List the integers from 0 to n, without n."""
    expect((int,), "an integer", n)
    return _numbers_below(n)


@sequences("L", "inclusive range", "n -- list", ("3L", "[0, 1, 2, 3]"), fast=forms.RANGE_TO)
def range_to(n: Value) -> List:
    """List the integers from 0 to n, with n."""
    expect((int,), "an integer", n)
    return _numbers_below(n + 1)


@sequences("E", "primes", "n -- list", ("4E", "[2, 3, 5, 7]"), fast=forms.PRIMES)
def primes(n: Value) -> List:
    """List the first n primes."""
    expect((int,), "an integer", n)
    return make_list(first_primes(max(n, 0)))


@sequences(
    "N", "permutations", "list -- list", ("[1,2]N", "[(1, 2), (2, 1)]"), fast=forms.PERMUTATIONS
)
def permutations(a: Value) -> List:
    """List the distinct orders of a list's elements, as tuples."""
    expect((List,), "a list", a)
    return distinct_permutations(a)


@conversions("A", "to integer", "a -- n", ('"12"A', "12"), fast=forms.TO_INTEGER)
def to_integer(a: Value) -> Value:
    """Read a string as an integer, round a float, or add up a sequence of integers."""
    if type(a) in NUMBERS:
        return real(round, a)
    if type(a) in SEQUENCES:
        return a if (number := _integer_sum(a)) is None else number
    if (number := read_integer(a)) is None:
        raise InvalidValue(f"cannot read {a[:40]!r} as an integer")
    return number


@conversions("B", "to string", "a -- string", ("[1,2]B", '"1, 2"'), fast=forms.TO_STRING)
def to_string(a: Value) -> str:
    """Write the value as a string. A sequence loses its outer brackets."""
    text = as_text(a)
    reserve_text(len(text))
    return text[1:-1] if type(a) in SEQUENCES else text


def _elements(a: Value) -> Value:
    if type(a) in NUMBERS:
        return [a]
    if type(a) is str:
        reserve_characters(a)
    else:
        reserve(a.size, len(a) * POINTER_BYTES)
    return a


@conversions("C", "to list", "a -- list", ('"ab"C', '["a", "b"]'), fast=forms.TO_LIST)
def to_list(a: Value) -> List:
    """Make a list of the elements of a string or sequence, or of one number."""
    return make_list(_elements(a))


@conversions("D", "to tuple", "a -- tuple", ("[1,2]D", "(1, 2)"), fast=forms.TO_TUPLE)
def to_tuple(a: Value) -> Tuple:
    """Make a tuple of the elements of a string or sequence, or of one number."""
    return make_tuple(_elements(a))
