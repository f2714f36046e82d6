"""Notices where `original`, the author's interpreter, would not do what `manual` does.

Each step that the dialects may differ on gets a dry run in both. One that runs out of room has
shown no agreement, so it is noted too.
"""

from collections.abc import Sequence
from functools import partial

from esokernel.engine.bytecode.inlining import StringCall
from esokernel.engine.bytecode.lowering import lower
from esokernel.engine.bytecode.stack_depth import is_self_contained
from esokernel.engine.bytecode.steps import CallStep, Run, Step
from esokernel.engine.dialects.dry_run import INCONCLUSIVE, MOST_COPIED, DryRun, End, dry_run
from esokernel.engine.dialects.message import difference_message
from esokernel.engine.errors import (
    InvalidSyntax,
    LimitExceeded,
    OutOfSteps,
    OutOfTime,
    ProgramError,
    StackUnderflow,
    TypeMismatch,
)
from esokernel.engine.instructions import Instruction
from esokernel.engine.language import Language
from esokernel.engine.machine import Machine, top_values
from esokernel.engine.source import line_and_column, line_spans, place_in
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
                f"Line {line}: the lines ran as one program, and in the original dialect each is"
                " a program of its own.",
            )

    def is_settled(self, step: CallStep, text: str, is_alone: bool, machine: Machine) -> bool:
        """Whether running this string can show nothing new, alone on the stack or above others."""
        if not self.watches(step) or (is_alone and self._other(step).runs):
            return True
        key = step.instruction.glyph, text
        if key not in self._self_contained:
            if len(self._self_contained) >= STRINGS_REMEMBERED:
                self._self_contained.clear()
            ours, theirs = self._both(step, [_BENEATH, text], machine)
            agree = not difference_message(self._language, step, ours, theirs)
            self._self_contained[key] = agree or (
                ours.end in INCONCLUSIVE and self._stays_above(step, text)
            )
        return self._self_contained[key]

    def _stays_above(self, step: CallStep, text: str) -> bool:
        """Whether both dialects run the string, and its code cannot reach the values beneath."""
        if not (step.instruction.runs and self._other(step).runs):
            return False
        try:
            block = self._language.read_string(step.instruction.runs(text), "manual")
        except (InvalidSyntax, LimitExceeded):
            return True  # neither runs any of it
        return is_self_contained(lower(block))

    def add_note(self, error: ProgramError, machine: Machine, call: StringCall | None) -> None:
        """Say so if `original` gets past the failing step, or past the string that it is in."""
        if isinstance(error, OutOfTime | OutOfSteps):
            return
        step, stack = machine.program.steps[machine.position], machine.stack
        note = call and self._note_on(error, call.step, [call.text], machine, fails=True)
        if not note and not (call and call.step is step):
            note = self._note_on(error, step, top_values(stack, MOST_COPIED), machine)
        error.notes += [note] if note else []

    def _note_on(
        self,
        error: ProgramError,
        step: Step,
        stack: list[Value],
        real: Machine,
        fails: bool = False,
    ) -> str | None:
        """Unless the step `fails` for certain, it has to fail on this part of the stack too."""
        if not isinstance(step, CallStep) or self._other(step) is step.instruction:
            return None
        ours, theirs = step.instruction, self._other(step)
        if isinstance(error, LimitExceeded) and not ours.differs:
            return None  # one function meets the same limit in both
        attempt = partial(dry_run, self._language, step=step, stack=stack, real=real)
        if not fails and attempt("manual", instruction=ours).end in _SUCCESSES:
            return None
        end = attempt("original", instruction=theirs, in_full=True).end  # the real run is over
        meaning = f"In the original dialect, {ours.label} means something else"
        if end not in _SUCCESSES:
            is_in_doubt = end is End.UNFINISHED and ours.glyph in self.found
            return f"{meaning}, and may not stop here." if is_in_doubt else None
        if not ours.differs or isinstance(error, _forgiven_by(theirs)):
            return "The original dialect would only hide this mistake."
        return f"{meaning}, and does not stop here."

    def _other(self, step: CallStep) -> Instruction:
        return self._others.get(step.instruction.glyph, step.instruction)

    def _run(self, step: CallStep, machine: Machine) -> int | None:
        if step.instruction.glyph in self.found or self._surely_agrees(step, machine):
            return step.run(machine)
        stack = top_values(machine.stack, MOST_COPIED)
        beneath = len(machine.stack) - len(stack)
        if beneath and None in (step.instruction.reach, self._other(step).reach):
            ours = theirs = DryRun(End.UNFINISHED, stack)
        else:
            ours, theirs = self._both(step, stack, machine)
        if ours.end not in INCONCLUSIVE or step.instruction.is_control:
            self._record(step, ours, theirs, machine)
            return step.run(machine)
        target = step.run(machine)
        # Too much to work out twice, so take what the step itself left.
        left = top_values(machine.stack, max(len(machine.stack) - beneath, 0))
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

    def _both(self, step: CallStep, stack: Sequence[Value], real: Machine) -> list[DryRun]:
        # A string runs as `manual` in both, since the instructions in it speak for themselves.
        return [
            dry_run(self._language, "manual", step, instruction, stack, real)
            for instruction in (step.instruction, self._other(step))
        ]

    def _record(self, step: CallStep, ours: DryRun, theirs: DryRun, machine: Machine) -> None:
        if difference := difference_message(self._language, step, ours, theirs):
            site = machine.site() if machine.callers else step.span
            place, it = place_in(self._source, site.start).capitalize(), step.instruction
            self.found[it.glyph] = f"{place}: {it.label} {difference}."


def _forgiven_by(instruction: Instruction) -> tuple[type[ProgramError], ...]:
    mismatch, underflow = instruction.drops_mismatch, instruction.skips_if_short
    return (TypeMismatch,) * mismatch + (StackUnderflow,) * underflow
