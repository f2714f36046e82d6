"""Runs cells as transactions on a lasting state, and whole programs on a fresh one."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from copy import copy
from typing import NamedTuple

from esokernel.engine.clock import Clock
from esokernel.engine.dialects.comment import find_dialect_comment
from esokernel.engine.dialects.compare import Comparison
from esokernel.engine.errors import InvalidSyntax, ProgramError, as_program_error
from esokernel.engine.evaluator import Evaluator
from esokernel.engine.hooks import ROUNDS_BEFORE_COMPILING, Watcher
from esokernel.engine.input import Ask, Input, split_lines
from esokernel.engine.instructions import InstructionSet
from esokernel.engine.language import Language
from esokernel.engine.limits import BYTES_BETWEEN_POLLS, Budget, Limits, active_budget, spending
from esokernel.engine.machine import Machine
from esokernel.engine.memory import give_back_freed
from esokernel.engine.nodes import Block
from esokernel.engine.source import Span, line_spans, with_plain_newlines
from esokernel.engine.values import Value
from esokernel.languages import find_language
from esokernel.results import exported, transcript
from esokernel.state import History, State


class Result(NamedTuple):
    stdout: str
    stack: tuple[Value, ...]
    error: ProgramError | None


class Console(NamedTuple):
    """Where output goes as it is printed, and whom to ask when the input runs out."""

    write: Callable[[str], object]
    ask: Ask | None = None
    interactive: bool = True
    clock: Clock = Clock()

    def also_writing_to(self, listener: Callable[[str], None]) -> "Console":
        def write(text: str) -> None:
            listener(text)
            self.write(text)

        return self._replace(write=write)


class Session:
    """A stack that lasts from one `run` to the next.

    A `dialect` that is given here wins over a program's own comment. One set later does not.
    """

    def __init__(
        self, language: str | Language, dialect: str | None = None, limits: Limits | None = None
    ) -> None:
        self.language = find_language(language) if isinstance(language, str) else language
        self._chosen_dialect: str | None = None
        self._follows_comments = dialect is None
        if dialect is not None:
            self.dialect = dialect
        self.limits = limits or Limits()
        # Rounds of a loop before it is compiled. With None, nothing is.
        self.compile_after: int | None = ROUNDS_BEFORE_COMPILING
        self.splits_lines = True  # a notebook's cell is one program in any dialect
        self.state = self._initial_state()
        self.history = History()
        # By glyph: a sentence on the first time that the other dialect would have done otherwise.
        self.divergences: dict[str, str] = {}
        self._memory_held = 0

    @property
    def dialect(self) -> str:
        return self._chosen_dialect or "manual"

    @dialect.setter
    def dialect(self, dialect: str) -> None:
        if dialect not in self.language.dialects:
            known = " and ".join(self.language.dialects)
            raise ValueError(f"there is no dialect called {dialect!r}: the dialects are {known}")
        self._chosen_dialect = dialect

    @property
    def dialect_is_chosen(self) -> bool:
        return self._chosen_dialect is not None

    @contextmanager
    def speaking(self, dialect: str | None) -> Iterator[None]:
        """Hold to a dialect inside the block, whatever a comment says. None changes nothing."""
        saved = self._chosen_dialect, self._follows_comments
        try:
            if dialect:
                self.dialect, self._follows_comments = dialect, False
            yield
        finally:
            if dialect:
                self._chosen_dialect, self._follows_comments = saved

    def stated_dialect(self, source: str, start: int = 0) -> str | None:
        """What the code's first line asks for, unless it is overruled. Raises ProgramError."""
        comment = self._follows_comments and find_dialect_comment(self.language, source, start)
        return comment.dialect if comment else None

    @property
    def instructions(self) -> InstructionSet:
        return self.language.dialects[self.dialect]

    @property
    def stack(self) -> tuple[Value, ...]:
        if not self.language.export:
            return self.state.stack
        with spending(Budget(self.limits, self._memory_held)):
            return exported(self.state.stack, self.language.export)

    def run(self, code: str, input: str = "") -> Result:
        """Run one cell. If it fails, the state is as it was, and the error is in the result."""
        return self._captured(code, input, whole_program=False)

    def undo(self) -> bool:
        """Go back one cell. Returns whether there was one."""
        if not self.history:
            return False
        self.state = self.history.pop()
        return True

    def reset(self) -> None:
        """Start afresh. This too can be undone."""
        self.move_to(self._initial_state())

    def move_to(self, state: State) -> None:
        self.history.push(self.state, state)
        self.state = state

    def join_last_moves(self) -> None:
        """Have one undo take back both."""
        if self.history:
            self.history.pop()

    def forget_divergences(self, keys: Iterable[str]) -> None:
        """So that they are noticed again."""
        for key in keys:
            del self.divergences[key]

    def remembered_states(self) -> list[State]:
        """The current one, and all that undo can reach."""
        return [self.state, *self.history]

    def scratch(self, state: State | None = None, limits: Limits | None = None) -> "Session":
        """A copy to try things on. Nothing that it does reaches this session."""
        twin = copy(self)
        twin.state, twin.limits = state or self.state, limits or self.limits
        twin.history, twin.divergences = self.history.copy(), dict(self.divergences)
        twin._memory_held = 0
        return twin

    def fresh(self, limits: Limits | None = None) -> "Session":
        """A scratch copy, as it was before any code ran."""
        return self.scratch(self._initial_state(), limits)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Put everything back if the block raises, even by an interrupt."""
        saved = self.state, self.history.copy(), self._chosen_dialect, self.limits
        try:
            yield
        except BaseException:
            self.state, self.history, self._chosen_dialect, self.limits = saved
            raise

    def parse(self, source: str, span: Span | None = None, deadline: float | None = None) -> Block:
        """Raises ProgramError."""
        span = span or Span(0, len(source))
        try:
            with spending(Budget(self.limits, deadline=deadline)):
                return self.language.read(source, span, self.instructions)
        except Exception as cause:
            error = as_program_error(cause)
            if not isinstance(error, InvalidSyntax):
                error.message = f"this program {error.message}"
            error.source, error.span = source, error.span or span
            raise error from None

    def programs_in(self, source: str, start: int = 0) -> list[Span]:
        """The parts of a file that run as programs of their own."""
        if self.splits_lines and self.dialect in self.language.program_a_line:
            lines = [span for span in line_spans(source, start) if span.of(source).strip()]
            if find_dialect_comment(self.language, source, start):
                del lines[0]
            if len(lines) > 1:
                return lines
        return [Span(start, len(source))]

    def execute(
        self,
        source: str,
        console: Console,
        *,
        input: str = "",
        start: int = 0,
        watcher: Watcher | None = None,
        whole_program: bool = False,
        deadline: float | None = None,
    ) -> None:
        """Run `source` from `start` on, printing as it goes. Raises ProgramError.

        That is `OutOfTime` once `time.perf_counter` passes the `deadline`.
        """
        with self.speaking(self.stated_dialect(source, start)):
            spans = self.programs_in(source, start) if whole_program else [Span(start, len(source))]
            programs = [(span, self.parse(source, span, deadline)) for span in spans]
            if whole_program and (comparison := self._comparison(source)):
                comparison.compare_lines(start)
            self._execute(source, programs, console, input, watcher, whole_program, deadline)

    def _execute(
        self,
        source: str,
        programs: list[tuple[Span, Block]],
        console: Console,
        input: str,
        watcher: Watcher | None,
        whole_program: bool,
        deadline: float | None,
    ) -> None:
        lines = [*self.state.unread_input, *split_lines(input)]
        reader = Input(lines, console.ask, console.interactive)
        if self._memory_held:
            self._memory_held = min(self._memory_held, self.history.most_bytes(self.state))
        budget = Budget(self.limits, self._memory_held, deadline)
        try:
            with spending(budget):
                budget.check_time(ahead=self.state.seconds_to_copy())
                state = self._run_all(source, programs, reader, console, watcher, whole_program)
        except ProgramError as error:
            if error.span is None:
                error.message, error.span = f"this program {error.message}", programs[0][0]
            # A traceback would keep the failed run's values alive for as long as the error.
            error.source, error.__context__, error.__traceback__ = source, None, None
            if budget.in_use() > self._memory_held + BYTES_BETWEEN_POLLS:
                give_back_freed()
            if self.language.hint and error.span and not error.hint:
                error.hint = self.language.hint(source, error.span)
            raise error from None
        self.move_to(state)
        self._memory_held = budget.in_use()

    def _run_all(
        self,
        source: str,
        programs: list[tuple[Span, Block]],
        reader: Input,
        console: Console,
        watcher: Watcher | None,
        reports: bool,
    ) -> State:
        comparison = self._comparison(source)
        for span, block in programs:
            machine = self._machine(reader, console, span.of(source))
            Evaluator(
                self.language, self.dialect, machine, self.compile_after, watcher, comparison
            ).run(block)
            if machine.halted:
                break
            if reports:
                self._report(machine, span)
        return State.of(machine)

    def _comparison(self, source: str) -> Comparison | None:
        if self.dialect_is_chosen or "original" not in self.language.dialects:
            return None
        return Comparison(self.language, source, self.divergences)

    def _machine(self, reader: Input, console: Console, source: str) -> Machine:
        machine = Machine(self.state.stack, reader, console.write, active_budget.get())
        machine.variables = dict(self.state.variables)
        machine.arrays = {name: list(array) for name, array in self.state.arrays.items()}
        machine.source, machine.clock = source, console.clock
        return machine

    def _report(self, machine: Machine, program: Span) -> None:
        try:
            if self.language.closing_report:
                machine.write_pieces(self.language.closing_report(machine))
        except (ProgramError, MemoryError, RecursionError) as cause:
            error = as_program_error(cause)
            error.message, error.span = f"the closing report {error.message}", program
            raise error from None

    def _captured(self, code: str, input: str, whole_program: bool) -> Result:
        write, printed = transcript()
        try:
            source = with_plain_newlines(code)
            self.execute(source, Console(write), input=input, whole_program=whole_program)
        except ProgramError as error:
            return Result(printed(), self.stack, error)
        return Result(printed(), self.stack, None)

    def run_program(self, code: str, input: str = "") -> Result:
        """As `run`, but as a whole program, with its closing report."""
        return self._captured(code, input, whole_program=True)

    def _initial_state(self) -> State:
        return State(tuple(self.language.initial_stack), {}, {}, ())


def run(
    language: str,
    code: str,
    input: str = "",
    dialect: str | None = None,
    limits: Limits | None = None,
) -> Result:
    """Run a whole program. Its error, if it has one, is returned and not raised."""
    return Session(language, dialect, limits).run_program(code, input)
