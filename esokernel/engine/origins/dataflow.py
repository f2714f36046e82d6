"""What an instruction's definition tells of the values that it moves and those that it makes.

An instruction that only moves values never looks at them. So running its function on markers
shows where each one goes.
"""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from esokernel.engine.instructions import Instruction
from esokernel.engine.values import Value

# For each value that is left, which of those that were there it is, from 0. None is a new value.
Routing: TypeAlias = list[int | None]


class _Marker:
    __slots__ = ("index",)

    def __init__(self, index: int) -> None:
        self.index = index


def _routing(left: Sequence[object]) -> Routing:
    return [each.index if type(each) is _Marker else None for each in left]


def shuffled(instruction: Instruction) -> Routing:
    """What a shuffle leaves of its operands."""
    left = instruction.function(*map(_Marker, range(instruction.operands)))
    return _routing([left] if instruction.results == 1 or instruction.stores else left or ())


def rearrangement(instruction: Instruction, operands: Sequence[Value], depth: int) -> Routing:
    """What is left of `depth` values under these operands. Raises as the instruction does."""
    markers = deque(map(_Marker, range(depth)))
    instruction.function(markers, *operands)
    return _routing(markers)


def copies_what_it_reads(instruction: Instruction) -> bool:
    """Whether it pushes a variable's value, or a loop's element, as it is."""
    if instruction.reads in (None, "index") or instruction.takes_machine:
        return False
    marker = _Marker(0)
    try:
        return instruction.function(marker) is marker
    except Exception:  # it looked at the value
        return False


def reads_input(instruction: Instruction) -> bool:
    """Its example could not run without input if it does."""
    is_able = instruction.takes_machine and not instruction.operands
    return is_able and bool(instruction.example.input)


def result_words(instruction: Instruction) -> list[str]:
    """What its stack effect calls the values that it leaves."""
    return instruction.effect.partition("--")[2].split()


class Edit(NamedTuple):
    """What an instruction that may do anything to the stack does, by its stack effect."""

    takes_more: bool  # than its operands
    takes_all: bool  # that it can reach
    results: int | None  # all of which it makes. None is any number.


def edit_of(instruction: Instruction) -> Edit | None:
    """None if the effect does not tell the values that it makes from those that it leaves."""
    taken, left = instruction.effect.partition("--")[0].split(), result_words(instruction)
    takes_more, leaves_any = (any("…" in word for word in side) for side in (taken, left))
    if left == ["…"] == taken[:1] and instruction.style == "io":
        return Edit(False, False, 0)  # it prints from the stack
    if set(left) & set(taken) or (takes_more and leaves_any):
        return None
    return Edit(takes_more, "…" in taken, None if leaves_any else len(left))
