"""Runs cells as transactions on a lasting state, and whole programs on a fresh one."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from copy import copy

from esokernel.engine.dialects.comment import find_dialect_comment
from esokernel.engine.dialects.compare import Comparison
from esokernel.engine.errors import InvalidSyntax, ProgramError, as_program_error
from esokernel.engine.hooks import ROUNDS_BEFORE_COMPILING, Watcher
from esokernel.engine.input import Input
from esokernel.engine.instructions import InstructionSet
from esokernel.engine.language import Language
from esokernel.engine.limits import BYTES_BETWEEN_POLLS, Budget, Limits, spending
from esokernel.engine.memory import give_back_freed
from esokernel.engine.nodes import Block
from esokernel.engine.source import Span, line_spans, with_plain_newlines
from esokernel.engine.tape import Tape
from esokernel.engine.values import Value, measure
from esokernel.languages import find_language
from esokernel.results import Result, exported, transcript
from esokernel.running import Console as Console
from esokernel.running import Execution, Parsed
from esokernel.state import MOST_BYTES_AN_ITEM, History, State


class Session:
    """A stack that lasts from one `run` to the next.

    A `dialect` that is given here wins over a program's own comment. One set later does not.
    """

    def __init__(
        self, language: str | Language, dialect: str | None = None, limits: Limits | None = None
    ) -> None:
        self.language = find_language(language) if isinstance(language, str) else language
        self.chosen_dialect: str | None = None
        self._follows_comments = dialect is None
        if dialect is not None:
            self.dialect = dialect
        self.limits = limits or Limits()
        # Rounds of a loop before it is compiled. With None, nothing is.
        self.compile_after: int | None = ROUNDS_BEFORE_COMPILING
        self.deadline: float | None = None  # for every run, by `time.perf_counter`
        self.state = State.initial(self.language)
        self.history = History[State]()
        # Lets go of states that are kept elsewhere, when the history has to give way.
        self.on_giving_way: Callable[[], None] = lambda: None
        # By glyph: a sentence on the first time that the other dialect would have done otherwise.
        self.divergences: dict[str, str] = {}
        self.input_notes: list[str] = []  # on the answers that the last run was given
        self.is_scratch = False  # nobody reads its errors in full, so they name no origins
        self._memory_held = 0
        self._rollback: History[State] | None = None

    @property
    def dialect(self) -> str:
        return self.chosen_dialect or "manual"

    @dialect.setter
    def dialect(self, dialect: str) -> None:
        if dialect not in self.language.dialects:
            known = " and ".join(self.language.dialects)
            raise ValueError(f"there is no dialect called {dialect!r}: the dialects are {known}")
        self.chosen_dialect = dialect

    @property
    def dialect_is_chosen(self) -> bool:
        return self.chosen_dialect is not None

    @contextmanager
    def speaking(self, dialect: str | None) -> Iterator[None]:
        """Hold to a dialect inside the block, whatever a comment says. None changes nothing."""
        saved = self.chosen_dialect, self._follows_comments
        try:
            if dialect:
                self.dialect, self._follows_comments = dialect, False
            yield
        finally:
            if dialect:
                self.chosen_dialect, self._follows_comments = saved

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

    def run_program(self, code: str, input: str = "") -> Result:
        """As `run`, but as a whole program, with its closing report."""
        return self._captured(code, input, whole_program=True)

    @property
    def can_undo(self) -> bool:
        return bool(self.history)

    def undo(self) -> bool:
        """Go back one cell. Returns whether there was one."""
        if not self.history:
            return False
        self.state = self.history.pop()
        return True

    def reset(self) -> None:
        """Start afresh. This too can be undone."""
        self.move_to(State.initial(self.language))

    def move_to(self, state: State) -> None:
        self.history.push(self.state, self.state.items_beside(state))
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
        twin.is_scratch, twin._memory_held, twin._rollback = True, 0, None
        return twin

    def fresh(self, limits: Limits | None = None) -> "Session":
        """A scratch copy, as it was before any code ran."""
        return self.scratch(State.initial(self.language), limits)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Put everything back if the block raises, even by an interrupt."""
        saved = self.state, self.history.copy(), self.chosen_dialect, self.limits
        self._rollback = saved[1]
        try:
            yield
        except BaseException:
            self.state, self.history, self.chosen_dialect, self.limits = saved
            raise
        finally:
            self._rollback = None

    def parse(self, source: str, span: Span | None = None, deadline: float | None = None) -> Block:
        """Raises ProgramError."""
        span = span or Span(0, len(source))
        try:
            with spending(Budget(self.limits, deadline=deadline or self.deadline)):
                return self.language.read(source, span, self.instructions)
        except Exception as cause:
            error = as_program_error(cause)
            if not isinstance(error, InvalidSyntax):
                error.message = f"this program {error.message}"
            error.source, error.span = source, error.span or span
            raise error from None

    def programs_in(self, source: str, start: int = 0) -> list[Span]:
        """The parts of a file that run as programs of their own."""
        if self.dialect in self.language.program_a_line:
            lines = [span for span in line_spans(source, start) if span.of(source).strip()]
            if find_dialect_comment(self.language, source, start):
                del lines[0]
            if len(lines) > 1:
                return lines
        return [Span(start, len(source))]

    def read(
        self, source: str, start: int = 0, is_file: bool = False, deadline: float | None = None
    ) -> Parsed:
        """Settle the dialect, and parse `source` from `start` on. Raises ProgramError."""
        with self.speaking(self.stated_dialect(source, start)):
            spans = self.programs_in(source, start) if is_file else [Span(start, len(source))]
            programs = [(span, self.parse(source, span, deadline)) for span in spans]
            return Parsed(self.language, self.chosen_dialect, source, start, programs)

    def perform(
        self,
        code: Parsed,
        console: Console,
        input: str = "",
        watcher: Watcher | None = None,
        whole_program: bool = False,
        deadline: float | None = None,
    ) -> None:
        """Run code, printing as it goes, and move to the state that it leaves.

        Raises ProgramError. That is `OutOfTime` once `time.perf_counter` passes the `deadline`.
        """
        names_origins = not self.is_scratch and deadline is None
        if names_origins:
            tape = Tape(console.ask, console.clock)
            console = console._replace(ask=console.ask and tape.ask, clock=tape)
        reader = Input([*self.state.unread_input, input], console.ask, console.interactive)
        self.input_notes = reader.notes
        budget, comparison = self._budget(deadline), self._comparison(code, whole_program)
        run = Execution(
            code, reader, console, budget, self.compile_after, watcher, comparison, whole_program
        )
        try:
            state = run.starting_from(self.state)
        except ProgramError as error:
            error.__traceback__ = None
            if budget.in_use() > self._memory_held + BYTES_BETWEEN_POLLS:
                give_back_freed()
            if names_origins:
                from esokernel.engine.origins.blame import name_origins
                from esokernel.reruns import rerun_of

                rerun = rerun_of(code, self.state, self.limits, input, console, whole_program)
                name_origins(error, rerun)
            raise
        self.move_to(state)
        self._memory_held = budget.in_use()

    def _budget(self, deadline: float | None) -> Budget:
        """What earlier cells still hold counts against a run."""
        if self.deadline is not None:
            deadline = min(self.deadline, deadline or self.deadline)
        if self._memory_held:
            items = self.history.items + measure(self.state.values())[0]
            self._memory_held = min(self._memory_held, items * MOST_BYTES_AN_ITEM)
        give_way = self._give_way if self._memory_held else None
        return Budget(self.limits, self._memory_held, deadline, give_way)

    def _comparison(self, code: Parsed, whole_program: bool) -> Comparison | None:
        """Until a dialect is chosen, a run notes where the other would differ."""
        if code.dialect is not None or "original" not in self.language.dialects:
            return None
        comparison = Comparison(self.language, code.source, self.divergences)
        if whole_program:
            comparison.compare_lines(code.start)
        return comparison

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
        """`read` and `perform` in one. A whole program is read as a file."""
        code = self.read(source, start, whole_program, deadline)
        self.perform(code, console, input, watcher, whole_program, deadline)

    def _give_way(self) -> bool:
        """Drop the large states that undo holds, when memory is short. False if there are none."""
        if not self.history.drop_large():
            return False
        if self._rollback:
            self._rollback.drop_large()
        self.on_giving_way()
        give_back_freed()
        return True

    def _captured(self, code: str, input: str, whole_program: bool) -> Result:
        write, printed = transcript()
        try:
            source = with_plain_newlines(code)
            self.execute(source, Console(write), input=input, whole_program=whole_program)
        except ProgramError as error:
            return Result(printed(), self.stack, error)
        return Result(printed(), self.stack, None)


def run(
    language: str,
    code: str,
    input: str = "",
    dialect: str | None = None,
    limits: Limits | None = None,
) -> Result:
    """Run a whole program. Its error, if it has one, is returned and not raised."""
    return Session(language, dialect, limits).run_program(code, input)
