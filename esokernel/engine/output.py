"""Lets compiled loops print in batches, when nobody is watching the output."""

from types import SimpleNamespace

from esokernel.engine.machine import Machine

# What a `write` returns if later text may reach it late, as with a file or a pipe. Text that has
# waited is still written before the program asks for input, waits, fails or leaves the loop.
CAN_WAIT = object()
ROUNDS_HELD = 1024
LONGEST_HELD = 1000  # characters


def release(held: list[str], machine: Machine) -> list[str] | SimpleNamespace:
    """Write the texts that have waited. Returns what to `append` the next ones to."""
    text = "".join(held)
    held.clear()
    if (text or machine.printed) and machine.write(text) is CAN_WAIT:
        return held
    return SimpleNamespace(append=machine.write)
