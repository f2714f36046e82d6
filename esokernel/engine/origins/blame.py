"""Replays a run that has ended, for a short time, to say where a value of it came from."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from time import perf_counter, process_time
from typing import NamedTuple, TypeAlias

from esokernel.engine import errors
from esokernel.engine.bytecode import steps
from esokernel.engine.bytecode.cost_estimate import seconds_foreseen
from esokernel.engine.errors import OutOfTime, ProgramError, counted
from esokernel.engine.hooks import Watcher
from esokernel.engine.language import Language
from esokernel.engine.limits import UNITS
from esokernel.engine.machine import Machine
from esokernel.engine.memory import collection_paused
from esokernel.engine.origins.shadow import ShadowStack
from esokernel.engine.origins.tracker import ROOM, Origin, Taken, Tracker
from esokernel.engine.source import Span, place_in, printable

SECONDS = 0.18  # of the processor's time, which leaves some of 0.2 s for clearing up
SECONDS_BETWEEN_LOOKS = 0.005
ORDINALS = ("first", "second", "third")  # of the most values that are named
_NOT_ABOUT_A_VALUE = (
    errors.UnknownName,
    errors.OutsideLoop,
    errors.EndOfInput,
    errors.OutOfTime,
    errors.OutOfSteps,
    errors.InternalError,
)

Remark: TypeAlias = tuple[str, Span | None]  # a sentence, and the place that it names


class Rerun(NamedTuple):
    """A run that can be repeated."""

    language: Language
    source: str
    run: Callable[[Watcher, Callable[[str], object]], None]  # takes what is printed, too
    older: Callable[[int], str]  # where a value from before the run came from, by its tag
    seconds_to_start: float


class Investigation(Tracker):
    """Describes every step until the time is up, and knows what last shortened each stack."""

    machine: Machine

    def __init__(self, rerun: Rerun) -> None:
        super().__init__(rerun.language)
        self._rerun = rerun
        self._takers: dict[ShadowStack, Origin | None] = {}
        self._takers_before_probes: list[Origin | None] = []
        self._has_answer = False  # a probe's, which the next step takes
        self._end, self._left, self._due = process_time() + SECONDS, SECONDS, 0.0

    def replay(self, write: Callable[[str], object] = len) -> ProgramError | None:
        """Returns the error that the run ends in, which may be that the time is up."""
        rerun = self._rerun
        if rerun.seconds_to_start > SECONDS:
            return OutOfTime("would take too long to start")
        try:
            with collection_paused():
                rerun.run(self, write)
        except ProgramError as error:
            return error.with_traceback(None)  # its frames would keep the machine alive
        return None

    def start(self, program: list[steps.Step], machine: Machine) -> None:
        super().start(program, machine)
        self.machine, self._due = machine, 0.0
        machine.budget.deadline = None  # or the evaluator would not let this drive

    def run_described(self, step: steps.Step, machine: Machine) -> int | None:
        if (now := perf_counter()) > self._due:
            self._left, self._due = self._end - process_time(), now + SECONDS_BETWEEN_LOOKS
            machine.budget.deadline = now + self._left  # for the inside of a slow step
        if seconds_foreseen(step, machine) > self._left:
            raise OutOfTime("would take too long to replay")
        stack, real, depth = self.shadow.stack, machine.stack, len(machine.stack)
        takes_answer, self._has_answer = self._has_answer, type(step) is steps.EndProbe
        try:
            target = super().run_described(step, machine)
        finally:  # a step that runs a string has taken it, and ends in an exception
            if len(real) < depth and not takes_answer and isinstance(step, steps.CallStep):
                self._takers[stack] = self.latest
        if type(step) is steps.BeginProbe:
            self._takers_before_probes.append(self._takers.get(stack))
        elif type(step) is steps.EndProbe:
            self._takers[stack] = self._takers_before_probes.pop()
        elif type(step) is steps.GatherAll:
            self._takers[stack] = None
        return target

    def on_last_taker(self) -> list[Remark]:
        if not (taker := self._takers.get(self.shadow.stack)):
            return []
        sentence = f"A value was last taken off by {self._named(taker)}{self._took(taker)}."
        return [(sentence, taker.site)]

    def on_values(self, values: Sequence[Taken]) -> list[Remark]:
        """Where each came from, as far as that is known."""
        distinct = list(dict.fromkeys((each.text(self.language), each.tag) for each in values))
        remarks = list[Remark]()
        for index, (text, tag) in enumerate(distinct):
            is_ambiguous = sum(text == other for other, _ in distinct) > 1
            subject = f"The {ORDINALS[index] + ' ' if is_ambiguous else ''}{text} came from"
            if tag is not None and tag < 0:
                remarks.append((f"{subject} {self._rerun.older(tag)}.", None))
            elif tag is not None:
                origin = self.described[tag]
                maker = "input, read by " * origin.reads_input + self._named(origin)
                remarks.append((f"{subject} {maker}{self._took(origin)}.", origin.site))
        return remarks

    def _named(self, origin: Origin) -> str:
        name = "the literal"
        if instruction := origin.step.instruction:
            name = instruction.glyph
            name += f" ({instruction.name})" * (instruction.name != name)
        if origin.string is not None:
            name += f" in the string {printable(self.language.show(origin.string, ROOM))}, run"
        return f"{name} at {place_in(self._rerun.source, origin.site.start)}"

    def _took(self, origin: Origin) -> str:
        texts = [each.text(self.language) for each in origin.took]
        if isinstance(origin.step, steps.NextRound):
            return f", a loop over {texts[0]}"
        if origin.step.instruction and origin.step.instruction.rearranges:
            return ""  # its operands say which values to take, and are not those
        if len(texts) > len(ORDINALS) or origin.more:
            return f", which took {counted(len(texts) + origin.more, 'value')}"
        listed = " and ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))
        return f", which took {listed}" if texts else ""


def name_origins(error: ProgramError, rerun: Rerun) -> None:
    """Fill in the error's `origins`, if the run fails in the same way again, and soon enough."""
    if not _is_about_a_value(error):
        return
    with suppress(KeyboardInterrupt):  # the run is over, so its own error is the one to show
        found = Investigation(rerun)
        again = found.replay()
        if again and found.latest and _symptoms(again) == _symptoms(error):
            error.origins = _remarks(error, found, found.latest)


def _is_about_a_value(error: ProgramError) -> bool:
    if isinstance(error, errors.LimitExceeded):
        return any(UNITS[name] in error.message for name in ("size", "depth", "digits"))
    return bool(error.stack_text) and not isinstance(error, _NOT_ABOUT_A_VALUE)


def _symptoms(error: ProgramError) -> object:
    return error.name, error.message, error.span, error.stack_text


def _remarks(error: ProgramError, found: Investigation, failed: Origin) -> list[Remark]:
    took = failed.took
    if isinstance(error, errors.StackUnderflow):
        return found.on_last_taker()
    if not isinstance(failed.step, steps.CallStep):
        return []
    instruction = failed.step.instruction
    if instruction.edits_stack and (instruction.operands or instruction.reach is not None):
        took = took[len(took) - min(instruction.operands, len(took)) :]
    on_padding = found.on_last_taker() if len(took) < instruction.operands else []
    if isinstance(error, errors.DivisionByZero):
        took = [each for each in took if each.value == 0][-1:] or took
    if isinstance(error, errors.TypeMismatch):  # a message that quotes a value is about that one
        took = [each for each in took if error.message.endswith(each.text(found.language))] or took
    return found.on_values(took if len(took) <= len(ORDINALS) else []) + on_padding
