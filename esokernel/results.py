"""What a run hands to a caller in Python. That too is made within the limits."""

from collections.abc import Callable, Iterable
from sys import getsizeof
from typing import NamedTuple

from esokernel.engine.errors import LimitExceeded, ProgramError
from esokernel.engine.limits import budget
from esokernel.engine.output import CAN_WAIT
from esokernel.engine.values import Value

JOINED_AT_ONCE = 65_536  # characters


class Result(NamedTuple):
    stdout: str
    stack: tuple[Value, ...]
    error: ProgramError | None


def transcript() -> tuple[Callable[[str], object], Callable[[], str]]:
    """A function that takes what is printed, and one that gives all of it."""
    older: list[str] = []
    recent: list[str] = []
    length = held = 0

    def write(text: str) -> object:
        nonlocal length, held
        length += len(text) or 1
        if length > JOINED_AT_ONCE:
            older.append("".join(recent))
            recent.clear()
            length, held = 0, held + getsizeof(older[-1])
            budget().charge(held + getsizeof(text))  # all of it is copied once more at the end
        recent.append(text)
        return CAN_WAIT

    return write, lambda: "".join(older + recent)


def exported(values: Iterable[Value], export: Callable[[Value], Value]) -> tuple[Value, ...]:
    """Each is converted once, however often it appears. One that does not fit stays as it is."""
    converted: dict[int, Value] = {}
    results = []
    for value in values:
        try:
            plain = converted[id(value)] if id(value) in converted else export(value)
        except (LimitExceeded, MemoryError):
            plain = value
        if plain is not value:
            converted[id(value)] = plain
        results.append(plain)
    return tuple(results)
