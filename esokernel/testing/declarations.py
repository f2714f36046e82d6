"""Tries what a definition declares. The compiler, the trace and the search take it on trust."""

from collections import deque
from collections.abc import Iterator
from copy import deepcopy
from typing import NoReturn

from esokernel.engine.errors import InternalError
from esokernel.engine.instructions import Instruction
from esokernel.engine.kinds import Kind, kind_of
from esokernel.engine.machine import HALT
from esokernel.engine.values import Value
from esokernel.state import State
from esokernel.testing.examples import Use
from esokernel.testing.operands import Operands
from esokernel.testing.trials import Trial, attempt, run_step, told, written

STACKS_TRIED = 40


def false_declarations(use: Use, operands: Operands) -> Iterator[str]:
    """At most one line for each declaration."""
    checks = [_effect, _moving, _rotation, _side_effects, _reach, _agreement, _special_case]
    for stack in operands.stacks(use.step.instruction.operands, STACKS_TRIED):
        if fault := _repetition(use, stack):
            yield f"on the stack {written(stack)} it {fault}"
            return  # the other checks compare one run with another
        trial = run_step(use, stack)
        for check in [] if trial.is_out_of_room else list(checks):
            if fault := check(use, stack, trial, operands):
                checks.remove(check)
                yield f"on the stack {written(stack)} it {fault}"


def _repetition(use: Use, stack: list[Value]) -> str | None:
    copied = deepcopy(stack)
    first = told(run_step(use, copied))
    if written(copied) != written(stack):
        return "changes a value in place, which undo and the trace share"
    if not use.step.instruction.is_control and (second := told(run_step(use, copied))) != first:
        return f"{first} one time and {second} the next, so no trace could replay it"
    return None


def _effect(use: Use, stack: list[Value], trial: Trial, operands: Operands) -> str | None:
    it = use.step.instruction
    if not (use.pushes_results and it.has_fixed_arity) or it.drops_mismatch or trial.error:
        return None
    kept = len(stack) - (0 if it.keeps else it.operands)
    if len(trial.stack) != kept + it.results or written(trial.stack[:kept]) != written(
        stack[:kept]
    ):
        return f"{told(trial)}, against its effect ( {it.effect} ) and access={it.access!r}"
    return None


class _Opaque:
    """Stands for a value that an instruction has promised not to look at."""

    def __init__(self, value: Value) -> None:
        self.hidden = value

    def __bool__(self, *others: object) -> NoReturn:
        raise InternalError("looked at a value")

    __eq__ = __str__ = __bool__


def _moving(use: Use, stack: list[Value], trial: Trial, operands: Operands) -> str | None:
    it = use.step.instruction
    if not it.only_moves_values or it.stores or trial.error:
        return None
    hidden = len(stack) - (it.operands if it.rearranges else 0)
    blind = run_step(use, [*map(_Opaque, stack[:hidden]), *stack[hidden:]])
    made_up = [v for v in blind.stack if type(v) is not _Opaque and v is not it.padding]
    left = [value.hidden if type(value) is _Opaque else value for value in blind.stack]
    if made_up or told(blind._replace(stack=left)) != told(trial):
        return f"does more than move values, though it declares access={it.access!r}"
    return None


def _rotation(use: Use, stack: list[Value], trial: Trial, operands: Operands) -> str | None:
    rotated, places = deque(stack), use.step.instruction.rotates
    rotated.rotate(places)
    if places and not trial.error and written(trial.stack) != written(list(rotated)):
        return f"{told(trial)}, though it declares rotates={places}"
    return None


def _side_effects(use: Use, stack: list[Value], trial: Trial, operands: Operands) -> str | None:
    it = use.step.instruction
    if not it.takes_machine or it.runs:
        return None
    if not it.sees_source and told(run_step(use, stack, source="1")) != told(trial):
        return "reads the program's text, but does not declare sees_source=True"
    if it.side_effects:
        return None
    effects = dict(trial.effects, **{"halts": True} if trial.result is HALT else {})
    if it.fast:
        effects.pop("prints", None)  # a complaint, where no form applies: `%find` allows for that
    elsewhere = use._replace(state=State((), {}, {}, ()))
    if not (effects or it.reads) and told(run_step(elsewhere, stack)) != told(trial):
        effects["reads a variable or an array"] = True
    what = next(iter(effects), "").partition(",")[0].removesuffix(" to")
    return f"{what}, but does not declare side_effects=True" if what else None


def _reach(use: Use, stack: list[Value], trial: Trial, operands: Operands) -> str | None:
    """What lies beyond its reach makes no difference, and stays as it is."""
    it = use.step.instruction
    reach = it.reach_under(stack) if stack else it.reach
    if it.runs or not isinstance(reach, int) or it.operands + reach > len(stack):
        return None
    window = stack[len(stack) - it.operands - reach :]
    alone = run_step(use, window)
    beneath = operands.random.choices(operands.modest, k=3)
    expected = alone._replace(stack=beneath + alone.stack)
    if told(run_step(use, beneath + window)) != told(expected):
        return f"works deeper than its reach of {reach}, when {written(beneath)} lies beyond that"
    return None


def _agreement(use: Use, stack: list[Value], trial: Trial, operands: Operands) -> str | None:
    it = use.step.instruction
    agrees, theirs = it.agrees, operands.language.dialects.get("original", {}).get(it.glyph)
    if not (agrees and theirs and use.dialect == "manual"):
        return None
    top = stack[len(stack) - it.operands :]
    passes = attempt(use, stack, lambda m: agrees(*top) if it.is_pure else agrees(m, *top)).result
    if it.agrees_on and all(map(Kind.covers, it.agrees_on, map(kind_of, top))) and not passes:
        return "fails its test `agrees`, though `agrees_on` covers these operands"
    if (
        passes
        and not trial.error
        and (other := told(run_step(use.of(theirs), stack))) != told(trial)
    ):
        return f"{told(trial)}, and in original it {other}, though `agrees` passes"
    return None


def _special_case(use: Use, stack: list[Value], trial: Trial, operands: Operands) -> str | None:
    """A special case that was made for one stack must be right on any other, or refuse it."""
    for case in special_cases(use.step.instruction, [stack]):
        for other in stack, *operands.stacks(case.operands, 4):
            special, usual = run_step(use.of(case), other), run_step(use, other)
            if not (special.error or usual.is_out_of_room) and told(special) != told(usual):
                return f"has a special case that {told(special)} on {written(other)}"
    return None


def special_cases(instruction: Instruction, stacks: list[list[Value]]) -> list[Instruction]:
    make = instruction.special_case
    return [case for stack in stacks if make and (case := make(instruction, stack))]
