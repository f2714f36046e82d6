"""Watches a run, doing as little as it can at each step, and takes a checkpoint now and then."""

from collections.abc import Callable
from math import inf
from time import perf_counter

from esokernel.engine.bytecode.steps import Step
from esokernel.engine.errors import ProgramError
from esokernel.engine.hooks import Driver
from esokernel.engine.machine import Machine, Stack
from esokernel.engine.source import Span
from esokernel.engine.tape import Tape
from esokernel.insight.job import Job
from esokernel.insight.trace.checkpoints import Checkpoint
from esokernel.insight.trace.moments import OUTPUT_END, Moment, MomentMaker
from esokernel.insight.trace.places import Footprint, Place, Segment
from esokernel.insight.trace.replay import Recording
from esokernel.insight.trace.schedule import Schedule
from esokernel.insight.trace.snapshots import Snapshotter
from esokernel.insight.trace.timeline import Trace
from esokernel.reruns import older_values

LITTLE_WORK = 2_000  # in values copied
MANY_BYTES = 200_000


def record(job: Job) -> Trace:
    """Run the job. If it fails or is interrupted on the way, the trace says so and ends there.

    Raises ProgramError if it never began.
    """
    recorder = Recorder(job)
    try:
        job._replace(console=recorder.console).run(recorder)
    except (ProgramError, KeyboardInterrupt) as stop:
        if not recorder.has_begun:
            raise
        return recorder.finish(stop)
    return recorder.finish(None)


class Recorder(Driver):
    """Runs the steps in the evaluator's place. Those since the last checkpoint are its stretch."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._pass_on = job.console.write
        tape = Tape(job.console.ask, job.console.clock, whole_seconds=True)
        self.console = job.console._replace(write=self._write, ask=tape.ask, clock=tape)
        session = job.session
        older = older_values(session.language, session.state, session.is_scratch)
        self._recording = Recording(session.language, session.limits, tape, older)
        self._moment_maker = MomentMaker(job.session.language)
        self._writes = self._moment_maker.writes
        self._snapshotter = Snapshotter()
        self._schedule = Schedule()
        self._due = inf  # when to pause next
        self._running: Step | None = None
        self._waiting: Moment | None = None  # for its checkpoint, which the next step allows
        self._counted = 0  # steps before the stretch
        self._depths: list[int] = []  # after each step of the stretch
        self._begin_stretch(None)

    def _begin_stretch(self, stack: Stack | None) -> None:
        self._met: set[Step] = set()  # that need no more attention
        self._met_at: dict[Step, int] = {}  # the others, with the fewest calls that each was at
        self._notes: dict[Step, Callable[[Machine], None]] = {}  # to call at every run of these
        self._places: set[Place] = set()
        self._has_printed = False
        self._stack = stack
        self._stack_since = 0  # the first of the depths that are this stack's

    @property
    def has_begun(self) -> bool:
        return bool(self._recording.checkpoints)

    def start(self, program: list[Step], machine: Machine) -> None:
        recording, self._machine = self._recording, machine
        last = recording.segments[-1] if recording.segments else None
        offset = last.offset + len(last.program.steps) if last else 0
        recording.segments.append(Segment(machine.program, machine.source, offset))
        if last is None:
            recording.dialect = self._job.session.dialect
            self._take_checkpoint(self._moment_maker.start(machine), machine)

    def before(self, step: Step, site: Span, machine: Machine) -> None:
        self._running = step
        if step not in self._met:
            if self._met_at.get(step, inf) > len(machine.callers):
                self._meet(step, machine)
            if step in self._notes:
                self._notes[step](machine)

    def after(self, step: Step, site: Span, machine: Machine) -> None:
        self._running = None
        if machine.stack is not self._stack:
            self._note_depths(machine)
        self._depths.append(len(machine.stack))
        if perf_counter() > self._due:
            self._pause(step, site, machine)

    def drive(self, machine: Machine) -> None:
        """The evaluator's loop, calling `before` and `after` only when they have news."""
        steps, runs, position = machine.program.steps, machine.program.runs, machine.position
        caller, end = machine.site() if machine.callers else None, len(runs)
        met, stack, depths, due = self._met, self._stack, self._depths, self._due
        while position < end:
            machine.position = position
            step = steps[position]
            if step.visible:
                if step in met:
                    pass
                elif not caller and (note := self._notes.get(step)):
                    note(machine)
                else:
                    self.before(step, caller or step.span, machine)
                    met, stack, depths, due = self._met, self._stack, self._depths, self._due
                self._running = step
                target = runs[position](machine)
                self._running = None
                if machine.stack is stack and perf_counter() <= due:
                    depths.append(len(stack))
                else:
                    self.after(step, caller or step.span, machine)
                    met, stack, due = self._met, self._stack, self._due
            else:
                target = runs[position](machine)
            position = position + 1 if target is None else target

    def _write(self, text: str) -> None:
        if text:
            self._writes.append((self._counted + len(self._depths) + 1, text[OUTPUT_END]))
        self._pass_on(text)

    def _meet(self, step: Step, machine: Machine) -> None:
        """Note a step that is new to the stretch, or is met at fewer calls than so far."""
        if self._waiting:
            self._take_checkpoint(self._waiting, machine)
        self._places.add(self._recording.segments[-1].place(machine))
        if step.instruction and (
            note := self._snapshotter.dirty.note_instruction(step.instruction)
        ):
            self._notes[step] = note
        if len(machine.callers) > 1 or step in self._notes:
            self._met_at[step] = len(machine.callers)
        else:
            self._met.add(step)

    def _note_depths(self, machine: Machine) -> None:
        """Tell the dirty tracker of the stack in use, and of one that a string has set aside."""
        dirty = self._snapshotter.dirty
        dirty.note_depths(self._stack, self._depths, self._stack_since)
        if machine.callers and (outer := machine.callers[-1].stack) is not machine.stack:
            dirty.note_depths(outer, [len(outer)], 0)
        self._stack, self._stack_since = machine.stack, len(self._depths)

    def _pause(self, step: Step, site: Span, machine: Machine) -> None:
        schedule, number = self._schedule, self._counted + len(self._depths)
        schedule.pause()
        self._note_depths(machine)
        self._has_printed |= bool(self._writes)
        moment = self._moment_maker.moment(
            number, step, site, machine, self._recording.segments[-1]
        )
        if schedule.follows_each_step:
            self._recording.keep(moment)
        if schedule.wants_checkpoint and (schedule.can_afford_copying or self._is_cheap(machine)):
            # Only `before` knows where the run goes on, so send the next step the long way.
            self._waiting, self._met, self._met_at, self._notes = moment, set(), {}, {}
        elif schedule.wants_checkpoint:
            self._recording.keep(moment)
            schedule.begin_stretch(len(self._depths), is_large=True)
        self._due = schedule.resume()

    def _is_cheap(self, machine: Machine) -> bool:
        """Whether a checkpoint now would cost little beside the steps that led to it."""
        return self._snapshotter.work(machine) <= len(self._depths) + LITTLE_WORK

    def _take_checkpoint(self, moment: Moment, machine: Machine) -> None:
        recording, steps = self._recording, len(self._depths)
        self._schedule.pause()
        self._note_depths(machine)
        is_cheap = self._is_cheap(machine)
        self._end_stretch()
        checkpoint = Checkpoint(
            moment,
            self._snapshotter.take(machine),
            len(recording.segments) - 1,
            machine.input.bookmark(),
            recording.tape.cue(),
            tuple(self._writes),
            self._schedule.seconds,
        )
        recording.checkpoints.add(checkpoint)
        self._waiting = None
        self._begin_stretch(machine.stack)
        if not is_cheap:
            self._schedule.note_copying()
        self._schedule.begin_stretch(steps, is_large=checkpoint.bytes > MANY_BYTES)
        if self._schedule.follows_each_step:
            recording.keep(moment)  # in case its checkpoint is dropped
        self._due = self._schedule.resume()

    def _end_stretch(self) -> None:
        """An interrupt may break in anywhere, so doing this twice does no harm."""
        recording = self._recording
        if not recording.checkpoints:
            recording.depths = recording.depths.extended(0, [len(self._machine.stack)])
            return
        last, steps = recording.checkpoints[-1], self._counted + len(self._depths)
        footprint = Footprint.of(self._places, self._has_printed or bool(self._writes))
        last.footprint = last.footprint.joined(footprint)
        recording.depths = recording.depths.extended(self._counted + 1, self._depths)
        self._counted, self._depths = steps, []

    def finish(self, stop: ProgramError | KeyboardInterrupt | None) -> Trace:
        recording, job = self._recording, self._job
        self._end_stretch()
        recording.steps, recording.reports = self._counted, job.whole_program
        if self._waiting:
            recording.moments[self._waiting.number] = self._waiting
        failure = self._failure(stop) if isinstance(stop, ProgramError) else None
        vars(self).clear()  # it is in a cycle, which would hold the recording long after its trace
        return Trace(recording, job.source, job.start, failure, isinstance(stop, KeyboardInterrupt))

    def _failure(self, error: ProgramError) -> Moment:
        """The moment of the failure. The trace gives it the state of the step before."""
        number, step = self._counted + 1, self._running
        output, printed = self._moment_maker.output_after(number)
        state = self._recording.checkpoints[0].moment.state
        place, frames = self._recording.segments[-1].whereabouts(self._machine, has_called=False)
        if step is None:
            return Moment(number, state, output, printed, site=error.span, error=error)
        return Moment(number, state, output, printed, step, error.span, place, frames, error)
