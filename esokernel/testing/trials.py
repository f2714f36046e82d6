"""Runs one instruction on a machine of its own, within small limits, and tells all that it did."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from esokernel.engine.clock import Clock
from esokernel.engine.errors import LimitExceeded, OutOfTime, ProgramError, as_program_error
from esokernel.engine.input import Input
from esokernel.engine.limits import Budget, Limits, WorkLimit, active_work_limit, spending
from esokernel.engine.machine import Machine
from esokernel.engine.values import Value
from esokernel.testing.examples import Use

LIMITS = Limits(stack=20_000, size=20_000, digits=1_000)
WORK_A_TRIAL = 2_000 * WorkLimit.A_CHECK
INPUT = ("12\n", "a")


class _NotingClock(Clock):
    was_used = False

    def now(self) -> float:
        self.was_used = True
        return 0.0

    def sleep(self, seconds: int) -> None:
        self.was_used = True


class Trial(NamedTuple):
    result: Value
    error: ProgramError | None
    stack: list[Value]
    effects: Mapping[str, object]  # what it did beside the stack, by the words for that

    @property
    def is_out_of_room(self) -> bool:
        return isinstance(self.error, LimitExceeded | OutOfTime)


def attempt(use: Use, stack: Iterable[Value], action: Callable[[Machine], Value]) -> Trial:
    printed: list[str] = []
    token = active_work_limit.set(WorkLimit(WORK_A_TRIAL))
    machine = Machine(stack, Input(INPUT), printed.append, Budget(LIMITS))
    machine.clock = clock = _NotingClock()
    arrays = {name: list(array) for name, array in use.state.arrays.items()}
    machine.variables = dict(use.state.variables)
    machine.arrays = {name: list(array) for name, array in arrays.items()}
    result = error = None
    try:
        with spending(machine.budget):
            result = action(machine)
    except Exception as cause:
        error = as_program_error(cause)
    finally:
        active_work_limit.reset(token)
    unread = machine.input.unread()
    effects = {
        "prints": "".join(printed),
        "reads input, and leaves": unread != INPUT and repr("".join(unread)),
        "uses the clock": clock.was_used,
        "sets the variables to": machine.variables != use.state.variables and machine.variables,
        "sets the arrays to": machine.arrays != arrays and machine.arrays,
    }
    effects = {words: effect for words, effect in effects.items() if effect}
    return Trial(result, error, list(machine.stack), effects)


def run_step(use: Use, stack: Iterable[Value], source: str = "") -> Trial:
    """As the evaluator would. What is not pushed, such as a test's answer, is the result."""

    def action(machine: Machine) -> Value:
        machine.source = source
        return use.step.run(machine) if use.pushes_results else use.step.call(machine)

    return attempt(use, stack, action)


def written(value: Value) -> str:
    """A text that differs for values that differ, as 1 and 1.0 do, and is the same for any NaN."""
    if isinstance(value, dict):
        return repr({key: written(item) for key, item in value.items()})
    if type(value) in (list, tuple):
        return f"[{', '.join(map(written, value))}]"
    if type(value) is int and value.bit_length() > 10_000:
        return hex(value)
    if (text := repr(value)) == object.__repr__(value) and hasattr(value, "__dict__"):
        return f"{type(value).__name__}({written(vars(value))})"
    return text


def told(trial: Trial) -> str:
    """In words. Two trials that are told alike did the same."""
    if trial.error:
        return f"fails with {trial.error.name}"
    gives = [] if trial.result is None else [f"gives {written(trial.result)}"]
    leaves = [f"leaves {written(trial.stack)}"] if trial.stack or not gives else []
    effects = [f"{words} {written(effect)}" for words, effect in trial.effects.items()]
    return " and ".join(gives + leaves + effects)
