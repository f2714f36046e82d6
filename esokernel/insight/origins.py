"""Says where a value of a test case came from. Each function replays a job that has not run."""

from collections import deque
from copy import copy
from itertools import islice

from esokernel.engine.bytecode.steps import CallStep
from esokernel.engine.errors import ProgramError
from esokernel.engine.origins import blame
from esokernel.engine.origins.blame import Investigation, Rerun
from esokernel.engine.origins.tracker import Origin, Taken
from esokernel.engine.values import size_of
from esokernel.insight.job import Job
from esokernel.reruns import rerun_of

# Of a stack whose closing report is taken apart, which means writing it once for each value.
MOST_REPORTED = 50
MOST_ITEMS = 1_000


def _rerun(job: Job) -> Rerun:
    state, limits = job.session.state, job.session.limits
    return rerun_of(job.read(), state, limits, job.input, job.console, job.whole_program, True)


def add_origins(job: Job, error: ProgramError) -> None:
    """Add them to the error that the job ends in."""
    if error.stack_text:  # or else it never ran
        blame.name_origins(error, _rerun(job))


def origin_of_left(job: Job, where: int | str) -> str:
    """For the value that the job leaves at a height, from 0, or in a variable. It may be ""."""
    found = Investigation(_rerun(job))
    if found.replay():
        return ""
    machine, shadow = found.machine, found.shadow
    if isinstance(where, str) and machine.variables.get(where) is not None:
        return _sentence(found, Taken(machine.variables[where], shadow.variables[where]))
    if isinstance(where, int) and 0 <= where < len(machine.stack):
        return _sentence(found, Taken(machine.stack[where], shadow.stack[where]))
    return ""


def origin_of_printed(job: Job, offset: int) -> str:
    """For the value whose printing wrote the character at this offset. It may be ""."""
    printers: list[Origin | None] = []

    def write(text: str) -> None:
        nonlocal offset
        if 0 <= offset < len(text):
            printers.append(found.latest)
        offset -= len(text)

    found = Investigation(_rerun(job))
    failure = found.replay(write)
    match printers:
        case [None] if not failure and (height := _reported(found, offset)) is not None:
            machine, shadow = found.machine, found.shadow
            return _sentence(found, Taken(machine.stack[height], shadow.stack[height]))
        case [Origin(step=CallStep() as step, took=[value])] if not step.instruction.edits_stack:
            return _sentence(found, value)
    return ""


def _reported(found: Investigation, from_end: int) -> int | None:
    """The height of the value that gave a character of the closing report. `from_end` is below 0.

    It is known if the report grows with the stack: by that character, when that value is added.
    """
    report, machine = found.language.closing_report, copy(found.machine)
    stack = list(islice(machine.stack, MOST_REPORTED + 1))
    if not report or len(stack) > MOST_REPORTED or sum(map(size_of, stack)) > MOST_ITEMS:
        return None

    def up_to(height: int) -> str:
        machine.stack = deque(stack[:height])
        return "".join(report(machine))

    whole, before = up_to(len(stack)), up_to(0)
    for height in range(len(stack)):
        after = up_to(height + 1)
        is_growth = after.startswith(before) and whole.startswith(after)
        if is_growth and len(before) <= len(whole) + from_end < len(after):
            return height
        before = after
    return None


def _sentence(found: Investigation, value: Taken) -> str:
    return "".join(sentence for sentence, _ in found.on_values([value]))
