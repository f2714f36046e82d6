"""Moving values, and the three brackets."""

from esokernel.engine.instructions import TRUTH, Group, Options
from esokernel.engine.machine import Stack

stack = Group("Stack", "stack")
control = Group("Control", "control")


@stack("d", "duplicate", "a -- a a", ("V d", "V V"), access="shuffle")
def duplicate(a: int) -> tuple[int, int]:
    """Copy the top value."""
    return a, a


@stack("?", "duplicate two", "a b -- a b a b", ("I V ?", "I V I V"), access="shuffle")
def duplicate_two(a: int, b: int) -> tuple[int, ...]:
    """Copy the top two values."""
    return a, b, a, b


@stack(";", "bury", "a b c -- c a b", ("I V X ;", "X I V"), access="shuffle")
def bury(a: int, b: int, c: int) -> tuple[int, ...]:
    """Move the top value down two places."""
    return c, a, b


@stack("$", "swap", "a b -- b a", ("I V $", "V I"), access="shuffle")
def swap(a: int, b: int) -> tuple[int, int]:
    """Exchange the top two values."""
    return b, a


@stack(".", "drop", "a --", ("I V .", "I"), access="shuffle")
def drop(a: int) -> None:
    """Throw the top value away."""


@stack(":", "sink", "…a -- a…", ("I V X L :", "L I V X"), access="rearrange", rotates=1)
def sink(values: Stack) -> None:
    """Move the top value to the bottom."""
    values.rotate(1)


@stack("r", "reverse", "a…z -- z…a", ("I V X r", "X V I"), access="rearrange")
def reverse(values: Stack) -> None:
    """Turn the whole stack upside down."""
    values.reverse()


@stack("_", "clear", "… --", ("I V _ X", "X"), access="rearrange")
def clear(values: Stack) -> None:
    """Empty the stack."""
    values.clear()


def _peeking(tail: str) -> Options:
    return {"tail": tail, "keeps": True, "skips_if_short": True, "fast": TRUTH}


@control(
    "[", "repeat", "a -- a", ("I¬ [X .]", "nulla"), **_peeking("body]"),
    help="Run the body, and again for as long as the top is not nulla. The top is not popped.",
)  # fmt: skip
@control(
    "{", "while", "a -- a", ("III {d I -}", "III II I nulla"), **_peeking("body}"),
    help="Run the body for as long as the top is not nulla. The top is not popped.",
)  # fmt: skip
@control(
    "(", "if", "a -- a", ("I (X)", "I X"), **_peeking("body)"),
    help="Run the body once if the top is not nulla. The top is not popped.",
)  # fmt: skip
def is_true(a: int) -> int:
    return int(a != 0)
