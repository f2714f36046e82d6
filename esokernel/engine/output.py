"""Lets compiled loops print in batches, when nobody is watching the output."""

from collections.abc import Callable

# What a `write` returns if later text may reach it late, as with a file or a pipe. Text that has
# waited is still written before the program reads, waits, fails or leaves the compiled loop.
CAN_WAIT = object()
PRINTS_HELD = 256  # counting down from here makes no new integers in CPython
LONGEST_HELD = 4096  # characters


def release(held: list[str], write: Callable[[str], object]) -> int:
    """Write the texts that have waited. Returns how many more prints may wait."""
    text = "".join(held)
    held.clear()
    return PRINTS_HELD if write(text) is CAN_WAIT else 0
