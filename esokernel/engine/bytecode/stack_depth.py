"""Proves, without running them, that steps use no value which they did not push themselves."""

from collections.abc import Sequence

from esokernel.engine.bytecode import steps
from esokernel.engine.bytecode.lowering import jump_target, reach_of
from esokernel.engine.machine import Step


def is_self_contained(program: Sequence[Step]) -> bool:
    """Follows the least depth that the stack can have at each step. In doubt, the answer is no."""
    least: dict[int, int] = {}
    targets = set(map(jump_target, program))
    pending = [(0, 0)]
    while pending:
        position, depth = pending.pop()
        if position == len(program) or least.get(position, depth + 1) <= depth:
            continue
        step, least[position] = program[position], depth
        if isinstance(step, steps.BeginProbe | steps.GatherAll):
            return False
        if isinstance(step, steps.CallStep):
            it = step.instruction
            reach = reach_of(step, None if position in targets else program[position - 1])
            if reach is None or it.runs or depth < it.operands + reach:
                return False
            depth -= reach + (0 if it.keeps else it.operands)
            if isinstance(step, steps.Apply) and not (it.stores or it.drops_mismatch):
                depth += it.results
        if (target := jump_target(step)) is not None:
            pending.append((target, depth))
        if not isinstance(step, steps.Goto):
            pending.append((position + 1, depth + _pushes_one(step)))
    return True


def _pushes_one(step: Step) -> bool:
    if isinstance(step, steps.NextRound):
        return step.pushes
    return step.gathers if isinstance(step, steps.EndLoop) else isinstance(step, steps.PushValue)
