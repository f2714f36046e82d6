"""What one instruction does to a stack of formulas."""

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache

from esokernel.engine.errors import ProgramError
from esokernel.engine.instructions import Instruction
from esokernel.engine.origins import dataflow
from esokernel.engine.values import Value
from esokernel.insight.formulas.terms import (
    MOST_KNOWN,
    REST,
    UNKNOWN,
    Application,
    Constant,
    Formula,
    KnownStack,
    Word,
)

DEPTHS_TRIED = 24  # of what may lie under the known values
INPUT_AND_REST = Word("… input…")


class TooFewValues(Exception):
    """The instruction is sure to fail."""


def take(instruction: Instruction, stack: KnownStack) -> tuple[KnownStack, list[Formula] | None]:
    """The stack without the operands, and those. They are None if it may be skipped."""
    count = instruction.operands
    if stack.lacks(count) and stack.is_whole:
        if instruction.padding is not None:
            padding = [Constant(instruction.padding)] * (count - len(stack.top))
            stack = stack.replacing(len(stack.top), [*padding, *stack.top])
        elif not instruction.skips_if_short:
            raise TooFewValues
        if instruction.skips_if_short:
            return stack, None
    elif stack.lacks(count) and instruction.skips_if_short:
        # Only the count goes on as if the values were there.
        growth = stack.growth + instruction.results * (not instruction.tail)
        return stack if instruction.keeps else stack._replace(
            growth=growth - count
        ).forgetting(), None
    stack = stack.showing(count)
    operands = list(stack.top[len(stack.top) - count :])
    return stack if instruction.keeps else stack.replacing(count), operands


def results_of(instruction: Instruction, operands: Sequence[Formula]) -> list[Formula]:
    """For an instruction with so many operands and so many results."""
    if instruction.is_shuffle:
        return [UNKNOWN if i is None else operands[i] for i in dataflow.shuffled(instruction)]
    if dataflow.copies_what_it_reads(instruction):
        return list(operands)
    words = dataflow.result_words(instruction)
    if instruction.is_pure and not operands and len(words) == 1 and words[0].isdecimal():
        return [Constant(instruction.function())]
    return [Application(instruction, operands, index) for index in range(instruction.results)]


def _values_of(operands: Sequence[Formula]) -> list[Value] | None:
    values = [each.value for each in operands if isinstance(each, Constant)]
    return values if len(values) == len(operands) else None


def rearrange(instruction: Instruction, stack: KnownStack, operands: list[Formula]) -> KnownStack:
    if (values := _values_of(operands)) is None:
        return KnownStack.unknown()
    if instruction.rotates == 1 and not (stack.is_whole or stack.lacks(1)):
        *top, last = (stack := stack.showing(1)).top
        return stack._replace(top=tuple(top), bottom=(last, *stack.bottom))
    if instruction.rotates == -1 and stack.bottom:
        return stack._replace(top=(*stack.top, stack.bottom[0]), bottom=stack.bottom[1:])
    reach = instruction.reach_under(values)
    if reach is None and not stack.is_whole:
        return _at_any_depth(instruction, stack, values)
    if reach is not None and reach > MOST_KNOWN:
        return KnownStack.unknown()
    stack = stack.showing(reach or 0)
    window = stack.top if reach is None else stack.top[max(len(stack.top) - reach, 0) :]
    try:
        moves = dataflow.rearrangement(instruction, values, len(window))
    except ProgramError:
        return KnownStack.unknown()
    filler = UNKNOWN if instruction.padding is None else Constant(instruction.padding)
    return stack.replacing(len(window), [filler if i is None else window[i] for i in moves])


def _at_any_depth(instruction: Instruction, stack: KnownStack, values: list[Value]) -> KnownStack:
    """What a rearrangement of the whole stack leaves, however many values there are beneath."""
    known = len(stack.top)
    is_far = any(type(value) is not int or abs(value) > DEPTHS_TRIED // 2 for value in values)
    outcomes = [] if is_far else _outcomes(instruction, tuple(values), known)
    if not outcomes:
        return KnownStack.unknown()
    lefts, growths = zip(*outcomes, strict=True)
    if not any(lefts) and len(set(growths)) > 1:
        return KnownStack(None)
    agreed = [set(column) for column in zip(*map(reversed, lefts), strict=False)][::-1]
    top = [stack.top[i] if (i := min(each)) >= 0 and len(each) == 1 else UNKNOWN for each in agreed]
    if len(set(growths)) > 1:
        return KnownStack.unknown(top)
    return stack._replace(growth=stack.growth + growths[0]).forgetting(top)


@lru_cache(64)
def _outcomes(
    instruction: Instruction, values: tuple[int, ...], known: int
) -> list[tuple[list[int], int]]:
    """For each depth, what is left and the growth. Values that are not known are below 0."""
    outcomes = []
    for beneath in range(DEPTHS_TRIED):
        with suppress(ProgramError):
            moves = dataflow.rearrangement(instruction, values, beneath + known)
            left = [-1 if index is None else index - beneath for index in moves]
            outcomes.append((left, len(left) - beneath - known))
    return outcomes


def edit(instruction: Instruction, stack: KnownStack, operands: list[Formula]) -> KnownStack:
    """For an instruction that may do anything to the stack."""
    effect, values = dataflow.edit_of(instruction), _values_of(operands)
    if effect is None or effect.results is None:
        return KnownStack.unknown(
            rest=INPUT_AND_REST if dataflow.reads_input(instruction) else REST
        )
    count: int | None = 0
    if effect.takes_more:
        is_told = values is not None or not callable(instruction.reach)
        count = instruction.reach_under(values or ()) if is_told else MOST_KNOWN + 1
    if count is None and effect.takes_all:
        taken = [*([] if stack.is_whole else [REST]), *stack.top, *operands]
        return KnownStack(None).replacing(0, _made(instruction, taken, effect.results))
    if count is None or count > MOST_KNOWN or stack.lacks(count):
        return KnownStack.unknown(_made(instruction, [REST, *operands], effect.results))
    if effect.takes_more and not effect.takes_all:  # how many it takes depends on the values
        taken = list(stack.top[-count:]) if 0 < count <= len(stack.top) else [REST]
        return KnownStack.unknown(_made(instruction, taken + operands, effect.results))
    stack = stack.showing(count)
    taken = [*stack.top[len(stack.top) - count :], *operands]
    return stack.replacing(count, _made(instruction, taken, effect.results))


def _made(instruction: Instruction, taken: list[Formula], count: int) -> list[Formula]:
    return [Application(instruction, taken, index) for index in range(count)]
