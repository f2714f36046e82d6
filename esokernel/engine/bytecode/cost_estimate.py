"""Estimates how long a step will take, since one that has begun may not stop for a deadline."""

from esokernel.engine.bytecode.steps import BeginProbe, CallStep, Step
from esokernel.engine.limits import SECONDS_AN_ITEM
from esokernel.engine.machine import Machine, top_values
from esokernel.engine.values import Value, size_of

SECONDS_A_PAIR_OF_BITS = 2e-12  # in a long division


def seconds_foreseen(step: Step, machine: Machine) -> float:
    """About how long the step takes if it reads all that it is given."""
    if isinstance(step, BeginProbe):
        return 0 if step.reach is not None else len(machine.stack) * SECONDS_AN_ITEM
    if not isinstance(step, CallStep) or step.instruction.is_shuffle:
        return 0
    seconds = sum(map(_seconds_to_read, top_values(machine.stack, step.instruction.operands)))
    return seconds + (len(machine.stack) * SECONDS_AN_ITEM if step.instruction.reach is None else 0)


def _seconds_to_read(value: Value) -> float:
    if type(value) is int:
        return value.bit_length() ** 2 * SECONDS_A_PAIR_OF_BITS
    return size_of(value) * SECONDS_AN_ITEM
