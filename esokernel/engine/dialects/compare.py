"""Notices where `original`, the author's interpreter, would not do what `manual` does."""

from collections.abc import Sequence
from functools import partial

from esokernel.engine.bytecode.inlining import StringCall
from esokernel.engine.bytecode.steps import CallStep, Run, Step
from esokernel.engine.dialects.dry_run import MOST_COPIED, End, Outcome, rehearse
from esokernel.engine.dialects.message import contrast
from esokernel.engine.errors import OutOfTime, ProgramError
from esokernel.engine.instructions import Instruction
from esokernel.engine.language import Language
from esokernel.engine.machine import Machine, top_values
from esokernel.engine.source import line_and_column, line_spans
from esokernel.engine.values import Value

STRINGS_REMEMBERED = 256
_SUCCESSES = (End.DONE, End.HALTED)
_BENEATH = "a value that the string did not push"


class Comparison:
    """Fills `found` with a sentence for each glyph, the first time that its result differs."""

    def __init__(self, language: Language, source: str, found: dict[str, str]) -> None:
        self.found = found
        self._language = language
        self._source = source
        self._others = language.dialects["original"]
        self._self_contained: dict[tuple[str, str], bool] = {}

    def watches(self, step: Step) -> bool:
        if not (isinstance(step, CallStep) and step.instruction.differs):
            return False
        return step.instruction.glyph not in self.found

    def runner(self, step: Step) -> Run:
        """What to call in the place of `step.run`."""
        if isinstance(step, CallStep) and self.watches(step):
            return partial(self._run, step)
        return step.run

    def compare_lines(self, start: int) -> None:
        """Call this for a whole program, whose lines `original` may take for several."""
        if "original" not in self._language.program_a_line:
            return
        lines = [span for span in line_spans(self._source, start) if span.of(self._source).strip()]
        if len(lines) > 1:
            line, _ = line_and_column(self._source, lines[1].start)
            self.found.setdefault(
                "\n",
                f"Line {line}: the lines ran as one program, and the author's interpreter, like the"
                " original dialect, runs each as a program of its own.",
            )

    def is_settled(self, step: CallStep, text: str, is_alone: bool, machine: Machine) -> bool:
        """Whether running this string can show nothing new, alone on the stack or above others."""
        if not self.watches(step) or (is_alone and self._other(step).runs):
            return True
        key = step.instruction.glyph, text
        if key not in self._self_contained:
            if len(self._self_contained) >= STRINGS_REMEMBERED:
                self._self_contained.clear()
            outcomes = self._both(step, [_BENEATH, text], machine)
            self._self_contained[key] = not contrast(self._language, step, *outcomes)
        return self._self_contained[key]

    def add_note(self, error: ProgramError, machine: Machine, call: StringCall | None) -> None:
        """Say so if `original` gets past the failing step, or past the string that it is in."""
        step, stack = machine.program.steps[machine.position], machine.stack
        if isinstance(error, OutOfTime):
            return
        if (call and self._spares(call.step, [call.text], machine, fails=True)) or (
            not (call and call.step is step)
            and self._spares(step, top_values(stack, MOST_COPIED), machine)
        ):
            error.notes.append(
                "The original dialect, which follows the author's interpreter, has no error here."
            )

    def _spares(self, step: Step, stack: list[Value], real: Machine, fails: bool = False) -> bool:
        """Unless the step `fails` for certain, it has to fail on this part of the stack too."""
        if not isinstance(step, CallStep) or self._other(step) == step.instruction:
            return False
        attempt = partial(rehearse, self._language, step=step, stack=stack, real=real)
        if not fails and attempt("manual", instruction=step.instruction).end in _SUCCESSES:
            return False
        return attempt("original", instruction=self._other(step)).end in _SUCCESSES

    def _other(self, step: CallStep) -> Instruction:
        return self._others.get(step.instruction.glyph, step.instruction)

    def _run(self, step: CallStep, machine: Machine) -> int | None:
        if step.instruction.glyph in self.found or self._surely_agrees(step, machine):
            return step.run(machine)
        stack = top_values(machine.stack, MOST_COPIED)
        beneath = len(machine.stack) - len(stack)
        if beneath and None in (step.instruction.reach, self._other(step).reach):
            return step.run(machine)
        ours, theirs = self._both(step, stack, machine)
        if ours.end is not End.TOO_LARGE or step.instruction.is_control:
            self._record(step, ours, theirs, machine)
            return step.run(machine)
        target = step.run(machine)
        # Too much to work out twice, so take what the step itself left.
        left = top_values(machine.stack, max(len(machine.stack) - beneath, 0))
        if theirs.end is not End.TOO_LARGE or step.instruction.agrees:
            self._record(step, theirs._replace(end=End.DONE, stack=left), theirs, machine)
        return target

    def _surely_agrees(self, step: CallStep, machine: Machine) -> bool:
        instruction, stack = step.instruction, machine.stack
        if len(stack) < instruction.operands:
            return False
        if instruction.runs and self._other(step).runs and type(stack[-1]) is str:
            return self.is_settled(step, stack[-1], len(stack) == 1, machine)
        if not instruction.agrees:
            return False
        if instruction.is_pure:
            return instruction.agrees(*step.operands(machine))
        return instruction.agrees(machine, *step.operands(machine))

    def _both(self, step: CallStep, stack: Sequence[Value], real: Machine) -> list[Outcome]:
        # A string runs as `manual` in both, since the instructions in it speak for themselves.
        return [
            rehearse(self._language, "manual", step, instruction, stack, real)
            for instruction in (step.instruction, self._other(step))
        ]

    def _record(self, step: CallStep, ours: Outcome, theirs: Outcome, machine: Machine) -> None:
        if difference := contrast(self._language, step, ours, theirs):
            site = machine.site() if machine.callers else step.span
            line, column = line_and_column(self._source, site.start)
            label = step.instruction.label
            self.found[step.instruction.glyph] = (
                f"Line {line}, column {column}: {label} {difference}."
            )
