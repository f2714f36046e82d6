"""Runs a program with a shadow beside it, and describes the steps that someone asks about."""

from typing import NamedTuple

from esokernel.engine.bytecode.steps import CallStep, EndLoop, NextRound, Step
from esokernel.engine.errors import counted
from esokernel.engine.hooks import Driver
from esokernel.engine.language import Language
from esokernel.engine.machine import Machine, top_values
from esokernel.engine.origins.dataflow import reads_input
from esokernel.engine.origins.propagation import Propagator, propagator_for
from esokernel.engine.origins.shadow import Shadow, Tag
from esokernel.engine.source import Span, printable
from esokernel.engine.values import Value, size_of

MOST_TAKEN = 8  # values that are described for one step
ROOM = 24  # for a value in words


class _Words(str):
    """Stands in for a value that is too large to keep."""


class Taken(NamedTuple):
    value: Value
    tag: Tag

    def text(self, language: Language) -> str:
        value = self.value
        return printable(value if type(value) is _Words else language.show(value, ROOM))


class Origin(NamedTuple):
    """A step, and the last few of the values that it took."""

    number: int
    step: Step
    site: Span
    string: str | None  # that it stands in, if that was run as code
    took: list[Taken]
    more: int = 0  # values that it took before those

    @property
    def reads_input(self) -> bool:
        return isinstance(self.step, CallStep) and reads_input(self.step.instruction)


class _Propagators(dict[Step, Propagator]):
    def __init__(self, shadow: Shadow | None) -> None:
        self._shadow = shadow

    def __missing__(self, step: Step) -> Propagator:
        self[step] = propagator = propagator_for(step, self._shadow)
        return propagator


class Tracker(Driver):
    """Follows the steps after `number`. From step `describes_from` on, it fills in `described`."""

    shadow: Shadow
    follows_all = True  # or else the steps run as they are, until `begin_shadow` is called again
    latest: Origin | None = None  # the step that is running, or has just run or failed

    def __init__(self, language: Language, number: int = 0, describes_from: int = 0) -> None:
        self.language, self.number = language, number
        self.described: dict[int, Origin] = {}
        self._describes_from = describes_from

    def start(self, program: list[Step], machine: Machine) -> None:
        self.begin_shadow(machine, self.follows_all)

    def begin_shadow(self, machine: Machine, follows: bool) -> None:
        self.shadow = Shadow(machine)
        self._propagators = _Propagators(self.shadow if follows else None)

    def after(self, step: Step, site: Span, machine: Machine) -> None:
        """The evaluator calls this too, after a step that has halted or called a string."""
        self.shadow.catch_up(machine)

    def drive(self, machine: Machine) -> None:
        self.shadow.catch_up(machine)
        steps, position, propagators = machine.program.steps, machine.position, self._propagators
        number, end, last_quick = self.number, len(steps), self._describes_from - 1
        try:
            while position < end and number < last_quick:
                machine.position = position
                step = steps[position]
                number += step.visible
                target = propagators[step](machine, number)
                position = position + 1 if target is None else target
        finally:
            self.number = number
        while position < end:
            machine.position = position
            target = self.run_described(steps[position], machine)
            position = position + 1 if target is None else target
        self.latest = None

    def run_described(self, step: Step, machine: Machine) -> int | None:
        site, depth = machine.site(), len(machine.stack)
        if step.visible:
            self.before(step, site, machine)
            self.number += 1
        self.latest = None  # in case the step's operand is not to be had
        string = machine.program.text if machine.callers else None
        self.latest = origin = Origin(self.number, step, site, string, *self._taken(step, machine))
        if step.visible:
            self.described[self.number] = origin
        target = self._propagators[step](machine, self.number)
        if step.visible:
            if isinstance(step, CallStep) and step.instruction.edits_stack:
                origin = self._trimmed(origin, depth - len(machine.stack))
                self.latest = self.described[self.number] = origin
            self.after(step, site, machine)
        return target

    def _taken(self, step: Step, machine: Machine) -> tuple[list[Taken], int]:
        """What a step is about to take. For one that edits the stack, all that it might."""
        shadow, more = self.shadow, 0
        if isinstance(step, NextRound):
            sequence = machine.loops[-1].sequence
            rounds = _Words(counted(len(sequence), "round")) if type(sequence) is range else None
            values, tags = [rounds or sequence], [shadow.loops[-1].sequence]
        elif isinstance(step, EndLoop):
            values = (gathered := machine.loops[-1].gathered)[-MOST_TAKEN:]
            tags, more = shadow.loops[-1].gathered.peek(MOST_TAKEN), len(gathered) - len(values)
        elif not isinstance(step, CallStep) or step.instruction.reads == "index":
            return [], 0
        elif step.instruction.reads:
            values = step.operands(machine)
            is_element = step.instruction.reads == "element"
            tags = [shadow.element() if is_element else shadow.variables[step.argument]]
        else:
            count = MOST_TAKEN if step.instruction.edits_stack else step.instruction.operands
            values, tags = top_values(machine.stack, count), shadow.stack.peek(count)
        return [Taken(self._kept(v), tag) for v, tag in zip(values, tags, strict=True)], more

    def _kept(self, value: Value) -> Value:
        is_small = type(value) is _Words or size_of(value) <= ROOM
        return value if is_small else _Words(self.language.show(value, ROOM))

    def _trimmed(self, origin: Origin, shrinkage: int) -> Origin:
        """With no more than the step really took: what it made, and what the stack lost."""
        count = shrinkage
        for tag in reversed(self.shadow.stack.top):
            if tag != origin.number:
                break
            count += 1
        took = origin.took[-count:] if count > 0 else []
        return origin._replace(took=took, more=max(count - len(took), 0))
