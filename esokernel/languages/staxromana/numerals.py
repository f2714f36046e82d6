"""Roman numerals in standard form, from nulla to MMMCMXCIX."""

from collections.abc import Iterable
from functools import cache

from esokernel.engine.kinds import integers

LARGEST = 3999
NUMERAL = integers(0, LARGEST)

_SIGNS = {
    "M": 1000, "CM": 900, "D": 500, "CD": 400, "C": 100, "XC": 90, "L": 50,
    "XL": 40, "X": 10, "IX": 9, "V": 5, "IV": 4, "I": 1,
}  # fmt: skip


@cache
def to_numeral(number: int) -> str:
    numeral = ""
    for sign, worth in _SIGNS.items():
        times, number = divmod(number, worth)
        numeral += sign * times
    return numeral or "nulla"


def worth_of(letters: str) -> int:
    """Read any run of letters as a Roman would: one that comes before a larger is subtracted."""
    total = largest = 0
    for letter in reversed(letters):
        worth = _SIGNS[letter]
        total += -worth if worth < largest else worth
        largest = max(largest, worth)
    return total


def listed(numbers: Iterable[int]) -> str:
    return f"[{','.join(map(to_numeral, numbers))}]"
