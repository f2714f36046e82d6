"""What the compiler can know of a value: its possible types and, for integers, its bounds.

Bounds are floats. Far from zero that rounds a small step away, so a counter's range settles at
2**64 and needs no overflow check: no loop runs long enough to prove that wrong.
"""

from math import inf
from typing import NamedTuple

EXACT = 2.0**52
COUNTABLE = 2.0**64
MODERATE = 2.0**512
_RUNGS = (COUNTABLE, 2.0**192, MODERATE, inf)


class Kind(NamedTuple):
    types: frozenset[type]
    low: float = inf
    high: float = -inf

    def allows(self, value_type: type) -> bool:
        return value_type in self.types or object in self.types

    def covers(self, other: "Kind") -> bool:
        if object in self.types:
            return True
        return other.types <= self.types and self.low <= other.low and other.high <= self.high

    def __or__(self, other: "Kind") -> "Kind":
        types = self.types | other.types
        if object in types:
            return ANY
        return Kind(types, min(self.low, other.low), max(self.high, other.high))

    def __and__(self, other: "Kind") -> "Kind":
        if object in self.types or object in other.types:
            return other if object in self.types else self
        others = Kind((self.types & other.types) - {int})
        return others | integers(max(self.low, other.low), min(self.high, other.high))

    def widened(self, grown: "Kind") -> "Kind":
        """Cover `grown` with room to spare, so that a growing range soon stops changing."""
        types, low, high = self | grown
        if int not in self.types:
            return Kind(types, low, high)
        if low < self.low:
            low = next(rung for rung in (1, 0, *(-r for r in _RUNGS)) if rung <= low)
        if high > self.high:
            high = next(rung for rung in (1, *_RUNGS) if rung >= high)
        return Kind(types, low, high)


def instances(*types: type) -> Kind:
    """For any type but int, which `integers` describes."""
    return Kind(frozenset(types))


def integers(low: float, high: float) -> Kind:
    if low > high:
        return NOTHING
    low = min(low, -COUNTABLE) if low < -EXACT else min(low, EXACT)
    high = max(high, COUNTABLE) if high > EXACT else max(high, -EXACT)
    return Kind(frozenset({int}), float(low), float(high))


def kind_of(value: object) -> Kind:
    if type(value) is not int:
        return instances(type(value))
    if abs(value) <= EXACT:
        return integers(value, value)
    rung = next(rung for rung in _RUNGS if rung >= abs(value))
    return integers(EXACT, rung) if value > 0 else integers(-rung, -EXACT)


NOTHING = instances()
ANY = Kind(frozenset({object}), -inf, inf)
FLOAT = instances(float)
TEXT = instances(str)
RANGE = instances(range)
BIT = integers(0, 1)
COUNTER = integers(0, COUNTABLE)


def _arithmetic(a: Kind, b: Kind, *bounds: float) -> Kind:
    floats = FLOAT if float in a.types or float in b.types else NOTHING
    both_integers = int in a.types and int in b.types
    return floats | integers(min(bounds), max(bounds)) if both_integers else floats


def sum_of(a: Kind, b: Kind) -> Kind:
    return _arithmetic(a, b, a.low + b.low, a.high + b.high)


def difference_of(a: Kind, b: Kind) -> Kind:
    return _arithmetic(a, b, a.low - b.high, a.high - b.low)


def product_of(a: Kind, b: Kind) -> Kind:
    return _arithmetic(a, b, a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high)


def floor_quotient_of(a: Kind, b: Kind) -> Kind:
    if a.low >= 0 and b.low >= 0:
        return _arithmetic(a, b, 0, a.high)
    return _arithmetic(a, b, a.low, a.high, -a.low, -a.high)


def remainder_of(a: Kind, b: Kind) -> Kind:
    return _arithmetic(a, b, min(0, b.low + 1), max(0, b.high - 1))
