"""One cell on its way through the kernel."""

from collections.abc import Callable
from dataclasses import dataclass, field

from esokernel.engine.errors import EndOfInput, ProgramError
from esokernel.engine.evaluator import Watcher
from esokernel.engine.source import Span
from esokernel.insight.trace import Trace
from esokernel.session import Console, Session
from esokernel.state import State
from esokernel.views.markup import View


class UsageError(ProgramError):
    """A magic is misspelt, or has the wrong argument."""


class Interrupted(ProgramError):
    @property
    def name(self) -> str:
        return "KeyboardInterrupt"


def cannot_ask() -> EndOfInput:
    hint = "Queue a line at the top of the cell: %input TEXT"
    return EndOfInput("needs %input, since this front end cannot ask for a line", hint=hint)


@dataclass
class Settings:
    shows_stack: bool = True
    replays: bool = False


@dataclass
class Cell:
    """What the cell says, what its magics ask for, and what there is to show afterwards."""

    source: str
    session: Session
    settings: Settings
    console: Console
    before: State
    watcher: Watcher | None = None
    start: int = 0  # of the code, after the magics
    input: str = ""
    loaded: list[str] = field(default_factory=list)
    treatment: Callable[["Cell"], None] | None = None  # in place of plainly running the code
    runs_code: bool = True
    resets: bool = False
    wants_table: bool | None = None  # None leaves it to the settings
    notes: list[str] = field(default_factory=list)
    views: list[View] = field(default_factory=list)
    trace: Trace | None = None
    error: ProgramError | None = None

    @property
    def code_span(self) -> Span:
        return Span(self.start, len(self.source))

    @property
    def has_code(self) -> bool:
        return bool(self.source[self.start :].strip())

    def run(self) -> None:
        self.session.execute(
            self.source, self.console, input=self.input, start=self.start, watcher=self.watcher
        )
