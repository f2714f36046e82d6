"""Runs cells, each as a transaction on one session."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from copy import copy
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from esokernel.engine.errors import InvalidSyntax, ProgramError, as_program_error
from esokernel.engine.hooks import Watcher
from esokernel.engine.language import Language
from esokernel.engine.limits import Limits
from esokernel.engine.source import with_plain_newlines
from esokernel.insight.dialects import how_to_switch
from esokernel.insight.magic_lines import stated_dialect
from esokernel.session import Console, Session
from esokernel.state import State
from esokernel.views.markup import View
from esokernel.workbench.cell import Cell, Interrupted, Occasion, Settings, UsageError
from esokernel.workbench.known_files import KnownFiles
from esokernel.workbench.magics import apply_magics
from esokernel.workbench.magics.cases import list_cases, try_cases
from esokernel.workbench.magics.searching import search
from esokernel.workbench.slips import as_misplaced_magic, slip_notes

CELLS_REMEMBERED = 1_000
GAVE_WAY = "To make room, the large stacks that undo held were dropped."

# Gives a debugger's watcher for a cell, once its magics have had their say.
Watch: TypeAlias = Callable[[Cell], Watcher | None]


def unwatched(cell: Cell) -> None:
    return None


class Setup(NamedTuple):
    """What a cell hands on besides the state."""

    dialect: str | None
    limits: Limits
    shows_stack: bool


class Workbench:
    def __init__(self, language: Language, limits: Limits | None = None) -> None:
        self.session = Session(language, limits=limits)
        self.session.on_giving_way = self._give_way
        self.settings = Settings()
        self.first_setup = self.setup
        # Lets go of the states that are on show, when memory is short.
        self.on_giving_way: Callable[[], None] = lambda: None
        self._has_given_way = False
        self._files = KnownFiles()
        self._state_before: dict[str, State | None] = {}  # by cell id; None once forgotten

    @property
    def setup(self) -> Setup:
        return Setup(self.session.chosen_dialect, self.session.limits, self.settings.shows_stack)

    @setup.setter
    def setup(self, setup: Setup) -> None:
        self.session.chosen_dialect, self.session.limits, self.settings.shows_stack = setup

    def scratch(self) -> "Workbench":
        """A copy. Nothing that runs on it reaches this one."""
        twin = copy(self)
        twin.session, twin.settings = self.session.scratch(), replace(self.settings)
        twin._state_before = {}
        return twin

    def run(
        self,
        source: str,
        console: Console,
        cell_id: str | None = None,
        watch: Watch = unwatched,
        interruptible: Callable[[], AbstractContextManager[None]] = nullcontext,
        show_progress: Callable[[View], None] = lambda view: None,
        occasion: Occasion = Occasion.ASKED,
    ) -> Cell:
        """Never raises. If the cell has an error, it has changed nothing."""
        session, known = self.session, dict(self.session.divergences)
        cell = self._cell(source, session, console)
        cell.files, cell.show_progress, cell.occasion = self._files, show_progress, occasion
        session.input_notes, self._has_given_way = [], False
        try:
            with session.transaction(), interruptible():
                self._run(cell, cell_id, watch)
        except KeyboardInterrupt:
            hint = "The stack is back to how it stood before this cell."
            cell.result.error = Interrupted("the cell was stopped", hint=hint)
        except Exception as cause:
            cell.result.error = error = as_program_error(cause).with_traceback(None)
            if error is not cause:
                error.message = f"this cell {error.message}"
            error.source = error.source or cell.source
        else:
            self.settings = cell.settings
            self._remember(cell, cell_id)
        self._add_notes(cell, known)
        return cell

    def refused(self, source: str, error: ProgramError) -> Cell:
        """A cell that was not run."""
        cell = self._cell(source, self.session, Console(len))
        cell.result.error = error
        return cell

    def rehearse(self, source: str, cell_id: str | None = None) -> Cell:
        """The cell as it would be about to run, on a scratch session. Raises ProgramError."""
        cell = self._cell(source, self.session.scratch(), Console(len))
        self._prepare(cell, cell_id)
        return cell

    def _cell(self, source: str, session: Session, console: Console) -> Cell:
        settings = replace(self.settings)
        return Cell(with_plain_newlines(source), session, settings, console, session.state)

    def _prepare(self, cell: Cell, cell_id: str | None) -> None:
        untouched = cell.session.state
        apply_magics(cell)
        cell.plan.dialect = cell.plan.dialect or stated_dialect(cell.source, cell.session.language)
        if cell.has_code and cell.plan.acts_on_stack and cell.session.state is untouched:
            self._replay(cell, cell_id)

    def _run(self, cell: Cell, cell_id: str | None, watch: Watch) -> None:
        self._prepare(cell, cell_id)
        try:
            with self.session.speaking(cell.plan.dialect):
                if cell.occasion in (Occasion.ASKED, Occasion.ASKED_ON_A_PAGE):
                    _carry_out(cell, watch)
                else:
                    _carry_out_for_the_stack(cell)
        except InvalidSyntax as error:
            raise as_misplaced_magic(cell.source, error) or error from None
        if cell.plan.resets and self.session.state is not cell.before:
            self.session.join_last_moves()

    def _replay(self, cell: Cell, cell_id: str | None) -> None:
        if not cell.settings.replays or cell_id not in self._state_before:
            return
        if earlier := self._state_before[cell_id]:
            cell.session.move_to(earlier)
            cell.before = earlier
            cell.result.notes.append("Replay: went back to the state before this cell's last run.")
        else:
            cell.result.notes.append("Replay: this cell's last run is too far back to return to.")

    def _remember(self, cell: Cell, cell_id: str | None) -> None:
        recent = self._state_before
        if cell_id and cell.has_code and cell.plan.acts_on_stack:
            recent.pop(cell_id, None)
            recent[cell_id] = cell.before
            if len(recent) > CELLS_REMEMBERED:
                del recent[next(iter(recent))]
        # Only what undo still holds is kept, so that replay adds nothing to its memory.
        held = set(map(id, self.session.remembered_states()))
        for key in [key for key, state in recent.items() if state and id(state) not in held]:
            recent[key] = None

    def _give_way(self) -> None:
        self._has_given_way = True
        self._state_before = dict.fromkeys(self._state_before)
        self.on_giving_way()

    def _add_notes(self, cell: Cell, known: dict[str, str]) -> None:
        session, result = self.session, cell.result
        new = {key: text for key, text in session.divergences.items() if key not in known}
        of_cases = [text for text in result.divergences if text not in known.values()]
        notes = result.error.notes if result.error else []
        notes += [*new.values(), *of_cases]
        notes += [how_to_switch("%dialect")] if notes else []
        notes += session.input_notes + [GAVE_WAY] * self._has_given_way
        notes += slip_notes(session, cell.source, result.error)
        if result.error:
            session.forget_divergences(new)  # the next run's output will replace this one
        else:
            result.notes += notes


def _carry_out(cell: Cell, watch: Watch) -> None:
    job, plan = cell.job, cell.plan
    if plan.runs_plainly:
        if cell.has_code or plan.input:
            job.run(watch(cell))
    elif plan.searches:
        search(cell)
    elif plan.cases and not cell.has_code:
        list_cases(cell)
    elif not cell.has_code:
        raise UsageError("there is no code in this cell", hint="Put it below the magic.")
    elif action := (try_cases if plan.cases else plan.treatment):
        action(cell, job)
    for export in plan.exports:
        export(cell, job)


def _carry_out_for_the_stack(cell: Cell) -> None:
    """Nothing is saved or searched for. It fails where `_carry_out` would, as far as can be told.

    A cell of cases gets here only if it has a magic such as %dialect, which a failure takes back.
    """
    job, plan = cell.job, cell.plan
    if plan.runs_plainly or not (cell.has_code or plan.searches):
        plan.exports = [lambda cell, job: None for _ in plan.exports]
        _carry_out(cell, unwatched)
    elif plan.searches:
        return
    elif plan.cases:
        plan.treatment = None
        try_cases(cell, job)
    elif not (plan.treatment and plan.treatment_runs_code):
        job.read()
    elif cell.occasion is Occasion.SILENT:
        job.run()
    else:
        plan.treatment(cell, job)
