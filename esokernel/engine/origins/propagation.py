"""Runs a step, and moves the shadow's tags as the step has moved the values."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import repeat
from typing import Any, TypeAlias

from esokernel.engine.bytecode import steps
from esokernel.engine.bytecode.steps import SKIPPED, CallStep, Step, Transfer
from esokernel.engine.errors import TypeMismatch
from esokernel.engine.machine import Machine, top_values
from esokernel.engine.origins import dataflow
from esokernel.engine.origins.shadow import Shadow, ShadowLoop, ShadowStack, Tag

# Takes the machine and the step's number, and returns what the step's `run` does.
Propagator: TypeAlias = Callable[[Machine, int], int | None]


def propagator_for(step: Step, shadow: Shadow | None) -> Propagator:
    if shadow and (propagator := _STRUCTURAL.get(type(step))):
        return partial(propagator, step, shadow)
    if shadow and isinstance(step, steps.PushValue):
        return _push(step, shadow)
    if not (shadow and isinstance(step, CallStep)):
        run = step.run
        return lambda machine, number: run(machine)
    instruction = step.instruction
    if instruction.has_fixed_arity:
        return _fixed(step, shadow)
    if instruction.edits_stack:
        return partial(_edit, dataflow.edit_of(instruction), step, shadow)
    return partial(_rearrange if instruction.rearranges else _control, step, shadow)


def _push(step: Step, shadow: Shadow) -> Propagator:
    run = step.run

    def push(machine: Machine, number: int) -> None:
        run(machine)
        shadow.stack.top.append(number)

    return push


def _take(step: CallStep, stack: ShadowStack, number: Tag) -> list[Tag] | None:
    """Do to the tags what `CallStep.call` does to the operands. None if the step is skipped."""
    instruction = step.instruction
    tags = stack.peek(count := instruction.operands)
    if len(tags) < count:
        if instruction.padding is not None:
            stack.top.extendleft(repeat(number, count - len(tags)))
        if instruction.padding is None or instruction.skips_if_short:
            return None
        tags = stack.peek(count)
    for _ in range(0 if instruction.keeps else count):
        stack.top.pop()
    return tags


def _fixed(step: CallStep, shadow: Shadow) -> Propagator:
    """For an instruction with so many operands and so many results. Most steps come here."""
    instruction, run, name = step.instruction, step.run, step.argument
    count, is_applied = instruction.operands, isinstance(step, steps.Apply)
    moves: dataflow.Routing = [None] * instruction.results if is_applied else []
    if is_applied and instruction.is_shuffle and not instruction.reads:
        moves = dataflow.shuffled(instruction)
    read: Callable[[], Tag] | None = None
    if is_applied and dataflow.copies_what_it_reads(instruction):
        is_element = instruction.reads == "element"
        moves, read = [0], shadow.element if is_element else partial(shadow.variables.get, name)

    def any_case(machine: Machine, number: int) -> int | None:
        target, stack = run(machine), shadow.stack
        if (tags := _take(step, stack, number)) is not None:
            tags = [read()] if read else tags
            left = [number if index is None else tags[index] for index in moves]
            if not instruction.stores:
                stack.top.extend(left[: len(machine.stack) - len(stack)])  # none, on a mismatch
            elif instruction.is_shuffle or not instruction.drops_mismatch:
                shadow.variables[name] = left[0] if left else number
        return target

    pops = (None,) * (0 if instruction.keeps else count)
    makes = len(moves)

    def computed(machine: Machine, number: int) -> int | None:
        top, real = shadow.stack.top, machine.stack
        if len(top) < count:
            return any_case(machine, number)
        depth = len(real) + growth
        target = run(machine)
        for _ in pops:
            top.pop()
        if makes and len(real) == depth:
            top.append(number)
        return target

    def shuffled(machine: Machine, number: int) -> int | None:
        top = shadow.stack.top
        if len(top) < count:
            return any_case(machine, number)
        run(machine)
        taken = []
        for _ in pops:
            taken.append(top.pop())
        for index in from_top:
            top.append(taken[index])
        return None

    def copied(machine: Machine, number: int) -> None:
        run(machine)
        shadow.stack.top.append(read and read())

    growth, from_top = makes - len(pops), [count - 1 - i for i in moves if i is not None]
    if instruction.stores or (from_top and instruction.keeps):
        return any_case
    if read:
        return any_case if count else copied
    if from_top:
        return shuffled if len(from_top) == makes else any_case
    return computed if makes <= 1 else any_case


def _operands(step: CallStep, machine: Machine) -> list[Any]:
    count = step.instruction.operands
    values = top_values(machine.stack, count) if count else []
    return [step.instruction.padding] * (count - len(values)) + values


def _rearrange(step: CallStep, shadow: Shadow, machine: Machine, number: int) -> None:
    instruction, stack = step.instruction, shadow.stack
    if instruction.rotates:
        step.run(machine)
        return stack.rotate(instruction.rotates)
    operands = _operands(step, machine)
    step.run(machine)
    if not machine.stack:
        return stack.cut_to(0)
    if _take(step, stack, number) is None:
        return None
    reach, depth = instruction.reach_under(operands), len(stack)
    reach = depth if reach is None else min(reach, depth)
    stack.expose(reach)
    with suppress(TypeMismatch):  # in a dialect that lets it pass
        if len(machine.stack) <= depth:  # it has added nothing that could be taken for a tag
            instruction.function(stack.top, *operands)
        else:
            moves = dataflow.rearrangement(instruction, operands, reach)
            tags = [stack.top.pop() for _ in range(reach)][::-1]
            stack.top.extend([number if index is None else tags[index] for index in moves])
    return None


def _edit(
    edit: dataflow.Edit | None, step: CallStep, shadow: Shadow, machine: Machine, number: int
) -> None:
    instruction, stack, real = step.instruction, shadow.stack, machine.stack
    depth, last = len(real), real[-1] if real else instruction.padding
    if step.call(machine) is SKIPPED:
        _take(step, stack, number)
        return
    tag: Tag = number
    kept = max(depth - instruction.operands * (not instruction.keeps), 0)
    if edit is None:
        reach, tag = instruction.reach_under([last]), None
        kept = 0 if reach is None else max(depth - instruction.operands - reach, 0)
    elif edit.takes_more and edit.results is not None:
        kept = max(len(real) - edit.results, 0)
    if instruction.operands and len(real) == depth > 0 and real[-1] is last:
        tag = None  # it may have put its operand back, or have made the same again
    stack.cut_to(kept := min(kept, len(real)))
    stack.top.extend([tag] * (len(real) - kept))


def _control(step: CallStep, shadow: Shadow, machine: Machine, number: int) -> None:
    operands, stack = _operands(step, machine), shadow.stack
    try:
        step.run(machine)
    except Transfer:
        tags = _take(step, stack, number) or []
        for index, value in enumerate(top_values(machine.stack, len(machine.stack) - len(stack))):
            is_put_back = index < len(tags) and value is operands[index]
            stack.top.append(tags[index] if is_put_back else None)
        raise


def _begin_probe(step: Step, shadow: Shadow, machine: Machine, number: int) -> None:
    step.run(machine)
    _, floor, saved = machine.probes[-1]
    stack = shadow.stack
    shadow.probes.append((stack, floor, stack.peek(len(saved))))


def _end_probe(step: Step, shadow: Shadow, machine: Machine, number: int) -> None:
    step.run(machine)
    if not (top := shadow.stack.top):
        shadow.stack.expose(1)
    answer = top[-1]
    shadow.undo_probe()
    top.append(answer)


def _begin_loop(step: steps.BeginLoop, shadow: Shadow, machine: Machine, number: int) -> None:
    step.run(machine)
    tags = _take(step, shadow.stack, None) or [None]
    shadow.loops.append(ShadowLoop(tags[-1], None, ShadowStack(), step.isolated))
    if step.isolated:
        shadow.begin_stack()


def _next_round(step: steps.NextRound, shadow: Shadow, machine: Machine, number: int) -> int | None:
    if (target := step.run(machine)) is None:
        shadow.loops[-1].element = number
        if step.pushes:
            shadow.stack.top.append(number)
    return target


def _gather_one(step: CallStep, shadow: Shadow, machine: Machine, number: int) -> None:
    step.run(machine)
    shadow.loops[-1].gathered.top.append((_take(step, shadow.stack, None) or [None])[-1])


def _gather_all(step: Step, shadow: Shadow, machine: Machine, number: int) -> None:
    step.run(machine)
    shadow.stack.move_to(shadow.loops[-1].gathered)


def _end_loop(step: steps.EndLoop, shadow: Shadow, machine: Machine, number: int) -> None:
    step.run(machine)
    shadow.end_loop()
    if step.gathers:
        shadow.stack.top.append(number)


_STRUCTURAL: dict[type, Callable[[Any, Shadow, Machine, int], int | None]] = {
    steps.BeginProbe: _begin_probe,
    steps.EndProbe: _end_probe,
    steps.BeginLoop: _begin_loop,
    steps.NextRound: _next_round,
    steps.GatherOne: _gather_one,
    steps.GatherAll: _gather_all,
    steps.EndLoop: _end_loop,
}
