"""One cell on its way through the workbench."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import TYPE_CHECKING, TypeAlias

from esokernel.engine.errors import ProgramError
from esokernel.engine.source import Span
from esokernel.insight.cases import Case, Verdict
from esokernel.insight.job import Job
from esokernel.session import Console, Session
from esokernel.state import State
from esokernel.views.markup import View
from esokernel.workbench.known_files import KnownFiles

if TYPE_CHECKING:
    from esokernel.insight.trace import Trace

Action: TypeAlias = Callable[["Cell", Job], None]
_NOWHERE = Span(0, 0)


class UsageError(ProgramError):
    """A magic is misspelt, or has the wrong argument."""


class Interrupted(ProgramError):
    @property
    def name(self) -> str:
        return "KeyboardInterrupt"


class Occasion(Enum):
    """Why a cell runs. Unless it was asked for, it does no more than the stack needs."""

    ASKED = auto()  # by a client that has no page
    ASKED_ON_A_PAGE = auto()
    CATCHING_UP = auto()  # for the sake of a cell below
    FOLLOWING = auto()  # a change above
    SILENT = auto()


@dataclass
class Settings:
    shows_stack: bool = True
    replays: bool | None = None  # until %replay says, that depends on whether there is a page
    site: str = field(default_factory=lambda: os.environ.get("ESOKERNEL_SITE", ""))


@dataclass
class Plan:
    """What a cell's magics ask for."""

    magic_span: Span = _NOWHERE  # of the magic that is being applied
    start: int = 0  # of the code, after the magics
    input: str = ""
    dialect: str | None = None  # chosen in this very cell
    loaded: list[str] = field(default_factory=list)
    cases: list[Case] = field(default_factory=list)
    examples: list[Case] = field(default_factory=list)  # for a search
    search_seconds: float | None = None
    treatment: Action | None = None  # in place of plainly running the code
    treatment_runs_code: bool = False
    exports: list[Action] = field(default_factory=list)
    resets: bool = False
    wants_table: bool | None = None  # None leaves it to the settings

    @property
    def searches(self) -> bool:
        return bool(self.examples or self.search_seconds)

    @property
    def runs_plainly(self) -> bool:
        return not (self.treatment or self.cases or self.searches or self.exports)

    @property
    def acts_on_stack(self) -> bool:
        return self.runs_plainly or (self.treatment_runs_code and not self.cases)


@dataclass
class CellResult:
    """What came of running a cell, besides what it printed and the session's new state."""

    notes: list[str] = field(default_factory=list)
    divergences: list[str] = field(default_factory=list)
    verdicts: list[Verdict] = field(default_factory=list)
    views: list[View] = field(default_factory=list)
    trace: "Trace | None" = None
    error: ProgramError | None = None


@dataclass
class Cell:
    """A cell's text, and all that it runs with."""

    source: str
    session: Session
    settings: Settings
    console: Console
    before: State
    occasion: Occasion = Occasion.ASKED
    files: KnownFiles = field(default_factory=KnownFiles)
    # Shows how a long task is going. The cell's first view takes its place.
    show_progress: Callable[[View], None] = lambda view: None
    plan: Plan = field(default_factory=Plan)
    result: CellResult = field(default_factory=CellResult)

    @property
    def has_code(self) -> bool:
        return bool(self.source[self.plan.start :].strip())

    @property
    def has_table(self) -> bool:
        by_default = self.plan.acts_on_stack and self.settings.shows_stack
        return by_default if self.plan.wants_table is None else self.plan.wants_table

    @property
    def replaces_its_text(self) -> bool:
        """With the loaded files. Cases are on a file as it is at each run, so they keep %load."""
        return bool(self.plan.loaded) and not (self.plan.cases or self.result.error)

    @property
    def job(self) -> Job:
        return Job(self.session, self.source, self.console, self.plan.start, self.plan.input)
