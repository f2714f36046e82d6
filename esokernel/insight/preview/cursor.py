"""Previews the stack at the cursor: runs the code on a copy, in silence, for a moment."""

from collections.abc import Iterable, Sequence
from time import perf_counter
from typing import Literal, NamedTuple

from esokernel.engine.bytecode.lowering import jump_target, loop_ends
from esokernel.engine.bytecode.steps import Step, Test
from esokernel.engine.clock import NeverWaits
from esokernel.engine.errors import LimitExceeded, OutOfTime, ProgramError
from esokernel.engine.hooks import Watcher
from esokernel.engine.language import Language
from esokernel.engine.limits import LEAST_DIGITS, Limits
from esokernel.engine.machine import Machine, top_values
from esokernel.engine.source import Span
from esokernel.engine.values import Value, size_of
from esokernel.insight.cases import Case, job_for
from esokernel.insight.job import Job
from esokernel.insight.preview.cursor_marker import MARKER, marked
from esokernel.insight.summary import state_line
from esokernel.running import Console, Parsed
from esokernel.session import Session

SECONDS = 0.025
ROUNDS_SHOWN = 3
WIDTH = 90
SMALL_LIMITS = Limits(
    source=5_000, nesting=50, calls=50, stack=10_000, size=10_000, depth=50, digits=LEAST_DIGITS
)
# Of a deeper stack only the top is copied, and the run gives up before it is all used.
VALUES_COPIED = 2_000
VALUES_SPARED = 100


class Preview(NamedTuple):
    """`stacks` has one line, or one a round. `remark` says why there are none, or no more."""

    stacks: Sequence[str] = ()
    remark: str = ""
    kind: Literal["fine", "error", "gave up"] = "fine"
    span: Span | None = None  # of the instruction that the remark is about
    at_the_end: str = ""  # what the cell leaves, if the cursor is at its end but the run is not


class _Finished(ProgramError):
    """There is nothing more to see."""


class _NeedsInput(ProgramError):
    pass


def _ask(prompt: str) -> str:
    raise _NeedsInput("needs input: queue a line with %input")


def preview(job: Job, cursor: int, case: Case | None = None) -> Preview:
    """`job` must have a scratch session. With a case, the run starts as the case does."""
    deadline, session = perf_counter() + SECONDS, job.session
    session.limits = Limits(*map(min, session.limits, SMALL_LIMITS))
    session.compile_after = None
    job = job._replace(console=Console(len, _ask))
    try:
        program = marked(session, job.source, job.start, cursor, deadline)
        job = job_for(case, job, deadline - perf_counter()) if case else job
        watcher = _CursorWatcher(session.language, _SizeGuard(job.session), program.is_last)
    except ProgramError as error:
        return stopped_by(error, None if isinstance(error, OutOfTime) else error.span)
    # The running program's source is the code as it was written, without the marker.
    programs = [(Span(job.start, len(job.source)), program.block)]
    parsed = Parsed(session.language, session.dialect, job.source, job.start, programs)
    console, at_the_end = job.console._replace(clock=NeverWaits()), ""
    job = job._replace(parsed=parsed, console=console, whole_program=False)
    try:
        job._replace(seconds=deadline - perf_counter()).run(watcher)
        if program.is_last:
            at_the_end = state_line(session.language, job.session.state, width=WIDTH)
    except _Finished:
        pass
    except ProgramError as error:
        span = program.unmarked(error.span) if error.span and error.stack_text else None
        return stopped_by(error, span)._replace(stacks=watcher.stacks)
    remark = "" if watcher.stacks else watcher.why_not_reached()
    return Preview(watcher.stacks, remark, at_the_end=at_the_end)


def stopped_by(error: ProgramError, span: Span | None = None) -> Preview:
    cause = error.__cause__ or error  # a case's own code may be what is slow or large
    if isinstance(cause, OutOfTime):
        return Preview((), "it takes too long for a preview", "gave up", span)
    if isinstance(cause, LimitExceeded):
        return Preview((), "it is too large for a preview", "gave up", span)
    return Preview((), error.message, "fine" if isinstance(error, _NeedsInput) else "error", span)


class _SizeGuard:
    """Tells when a step touches what earlier cells left, if that is beyond the small limits."""

    def __init__(self, session: Session) -> None:
        state = session.state
        others = [state.variables, state.arrays, state.unread_input, *state.arrays.values()]
        if sum(map(len, others)) > SMALL_LIMITS.size:
            raise LimitExceeded("holds too much")
        self._is_cut = len(state.stack) > VALUES_COPIED
        session.state = state._replace(stack=state.stack[-VALUES_COPIED:])
        self._is_large = self._is_cut or self._has_large(session.state.values())

    @staticmethod
    def _has_large(values: Iterable[Value]) -> bool:
        return any(size_of(value) > SMALL_LIMITS.size for value in values)

    def is_touched_by(self, step: Step, machine: Machine) -> bool:
        if not (self._is_large and (instruction := step.instruction)):
            return False
        stack, takes_all = machine.stack, instruction.reach != 0
        if self._is_cut and (takes_all or len(stack) < VALUES_SPARED):
            return True
        if instruction.only_moves_values:
            return False
        return self._has_large(stack if takes_all else top_values(stack, instruction.operands))


class _CursorWatcher(Watcher):
    """Notes the stack each time that the run passes the marker, and stops it when it cannot."""

    def __init__(self, language: Language, guard: _SizeGuard, runs_to_end: bool) -> None:
        self.stacks: list[str] = []
        self._language = language
        self._guard, self._runs_to_end = guard, runs_to_end
        self._round = 0  # of the innermost loop round the marker; 0 outside it
        self._nearest = 0  # the last position before the marker that the run has been at

    def start(self, program: list[Step], machine: Machine) -> None:
        self._steps, self._machine = program, machine
        self._marker = next(i for i, step in enumerate(program) if step.instruction is MARKER)
        loops = [range(*ends) for ends in sorted(loop_ends(program).items())]
        around = [loop for loop in loops if self._marker in loop]
        self._loop = around[-1] if around else range(0)
        self._horizon = around[0].stop if around else self._marker + 1

    def before(self, step: Step, site: Span, machine: Machine) -> None:
        if not machine.callers:
            self._arrive_at(machine.position, machine)
        self._check_size(step, machine)

    def after(self, step: Step, site: Span, machine: Machine) -> None:
        # Steps that a watcher does not see take operands too, such as the one that begins a loop.
        steps, following = machine.program.steps, machine.position + 1
        while following < len(steps) and not steps[following].visible:
            self._check_size(steps[following], machine)
            following += 1

    def _check_size(self, step: Step, machine: Machine) -> None:
        if self._guard.is_touched_by(step, machine):
            raise LimitExceeded("works on too much")

    def _arrive_at(self, position: int, machine: Machine) -> None:
        if position >= self._horizon and not self._runs_to_end:
            raise _Finished("")
        if position not in self._loop:
            self._round = 0
        elif position == self._loop.start or not self._round:
            self._round += 1
        if position < self._marker:
            self._nearest = max(self._nearest, position)
        elif position == self._marker:
            self._look(machine)

    def _look(self, machine: Machine) -> None:
        if not self._loop:
            self.stacks.append(state_line(self._language, machine, width=WIDTH))
            raise _Finished("")
        if len(self.stacks) < ROUNDS_SHOWN:
            line = state_line(self._language, machine, room=20, width=30)
            self.stacks.append(f"round {self._round:,}: {line}")
            return
        self.stacks[ROUNDS_SHOWN:] = ["…"]
        if not self._runs_to_end:
            raise _Finished("")

    def why_not_reached(self) -> str:
        steps, machine = self._steps, self._machine
        if machine.halted:
            return "not reached: the program stops before this point"
        for position in range(self._nearest, self._marker):
            step, target = steps[position], jump_target(steps[position]) or 0
            if target > self._marker and jump_target(steps[target - 1]) == position:
                return "not reached: this loop runs no rounds"
            if target > self._marker and isinstance(step, Test) and step.jumps_if:
                return "not reached: a jump passes over this point"
            if target > self._marker:
                break
        return "not reached: this branch is not taken"
