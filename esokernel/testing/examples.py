"""Runs a language's examples, and notes the values and the calls that they make."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from esokernel.engine.bytecode.lowering import lower
from esokernel.engine.bytecode.steps import Apply, CallStep, Test
from esokernel.engine.clock import NeverWaits
from esokernel.engine.errors import ProgramError
from esokernel.engine.hooks import StepLimit
from esokernel.engine.instructions import Instruction
from esokernel.engine.language import Language
from esokernel.engine.machine import Machine, Step
from esokernel.engine.nodes import Call
from esokernel.engine.source import Span
from esokernel.engine.values import Value
from esokernel.session import Console, Session
from esokernel.state import State

STEPS_AN_EXAMPLE = 100_000


class Use(NamedTuple):
    """An instruction as an example calls it, and the variables and arrays that the example left."""

    dialect: str
    step: CallStep
    state: State

    @property
    def title(self) -> str:
        return _title(self.step.instruction, self.dialect)

    @property
    def pushes_results(self) -> bool:
        """Otherwise it belongs to a statement, or transfers control."""
        return isinstance(self.step, Apply)

    @property
    def is_test(self) -> bool:
        return isinstance(self.step, Test)

    def of(self, instruction: Instruction) -> "Use":
        """The same call, of another instruction."""
        call = Call(self.step.span, instruction, self.step.argument)
        return self._replace(step=Apply(call) if self.pushes_results else CallStep(call))


def _title(instruction: Instruction, dialect: str) -> str:
    return instruction.label + ("" if dialect == "manual" else f" in {dialect}")


class _StackWatcher(StepLimit):
    def __init__(self, stacks: list[list[Value]]) -> None:
        super().__init__(STEPS_AN_EXAMPLE)
        self._stacks = stacks

    def after(self, step: Step, site: Span, machine: Machine) -> None:
        if self.steps - self.steps_left < 100:
            self._stacks.append(list(machine.stack))


class Survey:
    """All that the examples show."""

    def __init__(self, language: Language) -> None:
        self.language = language
        self.faults: list[str] = []
        self.stacks: list[list[Value]] = []  # after each step
        self._uses: dict[Instruction, Use] = {}
        for dialect, instruction in self._definitions():
            session = Session(language, dialect)
            faults = self._example_faults(session, instruction)
            self.faults += [f"{_title(instruction, dialect)}: {fault}" for fault in faults]
            self._note_uses(session, instruction)
        self.uses = list(self._uses.values())
        self.faults += [
            f"{_title(instruction, dialect)}: no example calls it, so its forms cannot be checked"
            for dialect, instruction in self._definitions()
            if instruction.fast and instruction not in self._uses
        ]

    def _definitions(self) -> Iterator[tuple[str, Instruction]]:
        manual = self.language.dialects["manual"]
        for dialect, instructions in self.language.dialects.items():
            for glyph, instruction in instructions.items():
                if dialect == "manual" or instruction is not manual.get(glyph):
                    yield dialect, instruction

    def _example_faults(self, session: Session, instruction: Instruction) -> Iterator[str]:
        example, start = instruction.example, session.state.stack
        printed: list[str] = []
        if instruction.glyph not in example.code:
            yield f"its example {example.code!r} does not use it"
        console = Console(printed.append, clock=NeverWaits())
        watcher = _StackWatcher(self.stacks)
        try:
            session.execute(example.code, console, input=example.input, watcher=watcher)
        except ProgramError as error:
            yield f"its example {example.code!r} fails: {error.message}"
            return
        if session.dialect != "manual" and not instruction.differs:
            return  # the example is the manual's, and may use instructions that differ
        stack = session.state.stack
        left = stack[len(start) :] if stack[: len(start)] == start else stack
        leaves = " ".join(self.language.show(value, 1_000) for value in left)
        if leaves != example.leaves:
            yield f"its example {example.code!r} leaves {leaves!r}, not {example.leaves!r}"
        if (prints := "".join(printed)) != example.prints:
            yield f"its example {example.code!r} prints {prints!r}, not {example.prints!r}"

    def _note_uses(self, session: Session, instruction: Instruction) -> None:
        """The parser may call instructions that no dialect lists. They are checked too."""
        steps: list[Step] = []
        with suppress(ProgramError):
            steps = lower(session.parse(instruction.example.code))
        for step in steps:
            if isinstance(step, CallStep):
                use = Use(session.dialect, step, session.state)
                if step.instruction is instruction or step.instruction not in self._uses:
                    self._uses[step.instruction] = use
