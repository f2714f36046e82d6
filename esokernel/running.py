"""Takes parsed code from one state to the next. It keeps nothing, and changes no session."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from esokernel.engine.clock import Clock
from esokernel.engine.dialects.compare import Comparison
from esokernel.engine.errors import ProgramError, as_program_error
from esokernel.engine.evaluator import Evaluator
from esokernel.engine.hooks import Watcher
from esokernel.engine.input import Ask, Input
from esokernel.engine.language import Language
from esokernel.engine.limits import Budget, spending
from esokernel.engine.machine import Machine
from esokernel.engine.nodes import Block
from esokernel.engine.source import Span
from esokernel.state import State


class Console(NamedTuple):
    """Where output goes as it is printed, and whom to ask when the input runs out."""

    write: Callable[[str], object]
    ask: Ask | None = None
    interactive: bool = True
    clock: Clock = Clock()

    def also_writing_to(self, listener: Callable[[str], object]) -> "Console":
        def write(text: str) -> object:
            answer = listener(text)
            return answer if self.write(text) is answer else None  # text can wait if both say so

        return self._replace(write=write)


class Parsed(NamedTuple):
    """Code that is ready to run. Only a file can hold more than one program."""

    language: Language
    dialect: str | None  # None if nobody has chosen one
    source: str
    start: int  # of the code, after any magics
    programs: Sequence[tuple[Span, Block]]


class Execution(NamedTuple):
    code: Parsed
    input: Input
    console: Console
    budget: Budget
    compile_after: int | None
    watcher: Watcher | None = None
    comparison: Comparison | None = None
    reports: bool = False  # each program ends with the language's closing report

    def starting_from(self, state: State) -> State:
        """Raises ProgramError, which then knows its source and its place."""
        language, _, source, _, programs = self.code
        try:
            with spending(self.budget):
                self.budget.check_time(ahead=state.seconds_to_copy())
                return self._run_all(state)
        except ProgramError as error:
            if error.span is None:
                error.message, error.span = f"this program {error.message}", programs[0][0]
            # A traceback would keep the failed run's values alive for as long as the error.
            error.source, error.__context__, error.__traceback__ = source, None, None
            if language.hint and not error.hint:
                error.hint = language.hint(source, error.span)
            raise error from None

    def _run_all(self, state: State) -> State:
        language, dialect = self.code.language, self.code.dialect or "manual"
        for span, block in self.code.programs:
            machine = Machine(state.stack, self.input, self.console.write, self.budget)
            machine.variables = dict(state.variables)
            machine.arrays = {name: list(array) for name, array in state.arrays.items()}
            machine.source, machine.clock = span.of(self.code.source), self.console.clock
            Evaluator(
                language, dialect, machine, self.compile_after, self.watcher, self.comparison
            ).run(block)
            if machine.halted:
                break
            if self.reports:
                _report(language, machine, span)
        return State.of(machine)


def _report(language: Language, machine: Machine, program: Span) -> None:
    try:
        if language.closing_report:
            machine.write_pieces(language.closing_report(machine))
    except (ProgramError, MemoryError, RecursionError) as cause:
        error = as_program_error(cause)
        error.message, error.span = f"the closing report {error.message}", program
        raise error from None
