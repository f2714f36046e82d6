"""Tries one instruction on a copy of the top of the stack: briefly, and leaving no trace."""

from collections.abc import Sequence
from enum import Enum, auto
from math import inf
from typing import NamedTuple

from esokernel.engine import errors
from esokernel.engine.bytecode.steps import BeginLoop, CallStep, GatherOne, Test
from esokernel.engine.clock import NeverWaits
from esokernel.engine.evaluator import Evaluator
from esokernel.engine.hooks import StepLimit
from esokernel.engine.input import Input
from esokernel.engine.instructions import Instruction
from esokernel.engine.language import Language
from esokernel.engine.limits import MEGABYTE, Budget, spending
from esokernel.engine.machine import Machine
from esokernel.engine.nodes import Call
from esokernel.engine.values import Value

MOST_COPIED = 200  # values, lines of input, or elements of an array
MOST_STEPS = 5_000
MOST_STEPS_IN_FULL = 100_000
MOST_DIGITS = 2_000
MOST_BYTES = MEGABYTE


class End(Enum):
    DONE = auto()
    HALTED = auto()
    FAILED = auto()
    TOO_LARGE = auto()  # for the room of a dry run
    UNFINISHED = auto()  # it ran out of steps, or of the input at hand


INCONCLUSIVE = (End.TOO_LARGE, End.UNFINISHED)


class DryRun(NamedTuple):
    end: End
    stack: list[Value]
    printed: str = ""
    names: Sequence[tuple[str, Value]] = ()  # variables, and the elements of arrays
    answer: Value = None  # of a test, or of the start or end of a loop's round
    ran_string: bool = False  # and was still in it at the end


class _SmallBudget(Budget):
    _announced = 0

    def charge(self, size: int) -> None:
        self._announced += size
        if self._announced > MOST_BYTES:
            raise self.limits.exceeded("memory")


class _StoppedClock(NeverWaits):
    def now(self) -> float:
        return 0.0


def dry_run(
    language: Language,
    dialect: str,
    step: CallStep,
    instruction: Instruction,
    stack: Sequence[Value],
    real: Machine,
    in_full: bool = False,
) -> DryRun:
    """Run `instruction` in the place of the step's own. A string that it runs is in `dialect`.

    With `in_full`, it has all the room of the real run, and more steps.
    """
    printed: list[str] = []
    budget, limits = real.budget, real.budget.limits
    if not in_full:
        limits = limits._replace(digits=min(limits.digits, MOST_DIGITS))
        budget = _SmallBudget(limits, deadline=budget.deadline)

    def keep(text: str) -> None:
        budget.charge(len(text))
        printed.append(text)

    machine = Machine(stack, Input(real.input.upcoming(MOST_COPIED)), keep, budget)
    machine.variables, machine.loops = dict(real.variables), list(real.loops)
    machine.arrays = {name: array[-MOST_COPIED:] for name, array in real.arrays.items()}
    machine.source, machine.clock = real.source, _StoppedClock()
    call = Call(step.span, instruction, step.argument)
    end, answer = End.DONE, None
    try:
        with spending(budget):
            if isinstance(step, Test):
                answer = Test(call, jumps_if=True).run(machine) is not None
            elif isinstance(step, BeginLoop | GatherOne):
                answer = CallStep(call).call(machine)
            else:
                limit = StepLimit(MOST_STEPS_IN_FULL if in_full else MOST_STEPS)
                Evaluator(language, dialect, machine, None, limit).run([call])
                end = End.HALTED if machine.halted else End.DONE
    except errors.OutOfTime:
        real.budget.check_time(ahead=inf)  # raised afresh, to be placed in the real program
    except Exception as cause:
        end = _ENDS.get(type(errors.as_program_error(cause)), End.FAILED)
    stacks = {id(stack): stack for stack in (*(c.stack for c in machine.callers), machine.stack)}
    elements = [(name, element) for name, array in machine.arrays.items() for element in array]
    left = [value for stack in stacks.values() for value in stack]
    names = [*machine.variables.items(), *elements]
    return DryRun(end, left, "".join(printed), names, answer, bool(machine.callers))


_ENDS: dict[type, End] = {
    errors.LimitExceeded: End.TOO_LARGE,
    errors.EndOfInput: End.UNFINISHED,
    errors.OutOfSteps: End.UNFINISHED,
}
