"""Records a run, so that it can be looked at step by step afterwards."""

from collections import deque
from typing import NamedTuple

from esokernel.engine.errors import ProgramError
from esokernel.engine.language import Language
from esokernel.engine.machine import Machine
from esokernel.engine.source import Span
from esokernel.engine.steps import PushValue, Step
from esokernel.engine.values import Value, size_of
from esokernel.insight.explain import meaning_of, meaning_of_push
from esokernel.insight.glimpse import ROOM, Glimpse, abridged, glimpse

STEPS_AT_EACH_END = 500
STACK_ROWS = 10
OUTPUT_KEPT = 600


class Moment(NamedTuple):
    """How things stood after step `number`. Step 0 is the start."""

    number: int
    step: Step | None
    site: Span | None
    before: Glimpse
    after: Glimpse
    output: str  # the end of what has been printed so far
    printed: int  # how many characters of it this step printed
    error: ProgramError | None = None

    def meaning(self, language: Language) -> str:
        if self.step and self.step.instruction and not isinstance(self.step, PushValue):
            return meaning_of(self.step.instruction)
        return self.name(language)

    def name(self, language: Language) -> str:
        if self.step is None:
            return "failure" if self.error else "start"
        if isinstance(self.step, PushValue):
            return meaning_of_push(language, self.step.value)
        return self.step.instruction.name if self.step.instruction else "label"


class Trace(NamedTuple):
    language: Language
    source: str
    start: int
    moments: list[Moment]

    @property
    def steps(self) -> int:
        return self.moments[-1].number

    @property
    def left_out(self) -> int:
        return self.steps + 1 - len(self.moments)


class Tracer:
    """A watcher that keeps the first and last steps, and of each only the top of the stack."""

    def __init__(self, language: Language) -> None:
        self._language = language
        self._first: list[Moment] = []
        self._last: deque[Moment] = deque(maxlen=STEPS_AT_EACH_END)
        self._now = Glimpse(0, 0, [], {}, {})
        self._count = 0
        self._unfinished: Step | None = None
        self._output = ""
        self._printed = 0

    def note_output(self, text: str) -> None:
        output = self._output + text[-OUTPUT_KEPT - 1 :]
        self._output = output if len(output) <= OUTPUT_KEPT else "…" + output[-OUTPUT_KEPT:]
        self._printed += len(text)

    def start(self, program: list[Step], machine: Machine) -> None:
        self._now = self._glimpse(machine)
        if not self._count:
            self._record(None, None, self._now)

    def before(self, step: Step, site: Span, machine: Machine) -> None:
        self._unfinished = step

    def after(self, step: Step, site: Span, machine: Machine) -> None:
        self._unfinished = None
        self._record(step, site, self._glimpse(machine))

    def finish(self, source: str, start: int, error: ProgramError | None) -> Trace | None:
        """None if the program never began."""
        if not self._count:
            return None
        if error:
            self._record(self._unfinished, error.span, self._now, error)
        return Trace(self._language, source, start, [*self._first, *self._last])

    def _record(
        self, step: Step | None, site: Span | None, now: Glimpse, error: ProgramError | None = None
    ) -> None:
        moments = self._first if self._count <= STEPS_AT_EACH_END else self._last
        moments.append(
            Moment(self._count, step, site, self._now, now, self._output, self._printed, error)
        )
        self._count += 1
        self._now, self._printed = now, 0

    def _glimpse(self, machine: Machine) -> Glimpse:
        seen = glimpse(self._language, machine.stack, machine.variables, machine.arrays, STACK_ROWS)
        if max(map(size_of, seen.values), default=0) <= ROOM:
            return seen
        return seen._replace(values=[self._light(value) for value in seen.values])

    def _light(self, value: Value) -> Value:
        return value if size_of(value) <= ROOM else abridged(self._language, value)
