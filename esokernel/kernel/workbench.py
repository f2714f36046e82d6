"""Runs cells and shows what came of them. It knows nothing of messages or sockets."""

import re
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace

from esokernel.engine.errors import InvalidSyntax, ProgramError, as_program_error, closest
from esokernel.engine.evaluator import Watcher
from esokernel.engine.language import Language
from esokernel.engine.source import Span
from esokernel.insight.magic_lines import code_start, leading_magics
from esokernel.kernel.cell import Cell, Interrupted, Settings, UsageError
from esokernel.kernel.magics import MAGICS, described
from esokernel.session import Console, Session
from esokernel.state import State
from esokernel.views.markup import View, quiet
from esokernel.views.widgets import LiveOutput, LiveTable, Publish, TracePlayer

ROLLED_BACK = "It is back to how it stood before this cell."
CELLS_REMEMBERED = 1_000


class Workbench:
    def __init__(self, language: Language, publish: Publish) -> None:
        self.session = Session(language)
        self._publish = publish
        self._settings = Settings()
        self._state_before: dict[str, State | None] = {}  # by cell id; None once forgotten
        self._table: LiveOutput | None = None
        self._player: LiveOutput | None = None

    def run(
        self,
        source: str,
        console: Console,
        cell_id: str | None = None,
        watcher: Watcher | None = None,
        interruptible: Callable[[], AbstractContextManager[None]] = nullcontext,
    ) -> Cell:
        """Never raises. If the cell has an error, it has changed nothing."""
        session = self.session
        cell = Cell(source, session, replace(self._settings), console, session.state, watcher)
        try:
            with session.transaction(), interruptible():
                self._run(cell, cell_id)
        except KeyboardInterrupt:
            hint = "The stack is back to how it stood before this cell."
            cell.error = Interrupted("the cell was stopped", hint=hint)
        except Exception as error:
            cell.error = as_program_error(error).with_traceback(None)
            if cell.error is not error:
                cell.error.message = f"this cell {cell.error.message}"
            cell.error.source = cell.source
        else:
            self._settings = cell.settings
            self._remember(cell, cell_id)
        return cell

    def _run(self, cell: Cell, cell_id: str | None) -> None:
        untouched = self.session.state
        self._apply_magics(cell)
        if cell.has_code and cell.runs_code and self.session.state is untouched:
            self._replay(cell, cell_id)
        try:
            if cell.treatment and not cell.has_code:
                raise UsageError("there is no code in this cell", hint="Put it below the magic.")
            if cell.treatment:
                cell.treatment(cell)
            elif cell.has_code or cell.input:
                cell.run()
        except InvalidSyntax as error:
            raise _as_misplaced_magic(cell.source, error) or error from None
        if cell.resets and self.session.state is not cell.before and self.session.history:
            self.session.history.pop()  # one undo takes back the reset along with the code

    def _apply_magics(self, cell: Cell) -> None:
        cell.start = code_start(cell.source)
        magics = leading_magics(cell.source)
        for name, argument, span in magics:
            try:
                MAGICS[name](cell, argument)
            except UsageError as error:
                error.message, error.span = f"%{name} {error.message}", span
                error.hint = f"Write: {described(name)[0]}"
                raise
        if cell.loaded:
            kept = [magic.span.of(cell.source) for magic in magics if magic.name != "load"]
            head = "".join(line + "\n" for line in kept)
            code = [*cell.loaded, *filter(None, [cell.code_span.of(cell.source)])]
            cell.source, cell.start = head + "\n".join(code), len(head)

    def _replay(self, cell: Cell, cell_id: str | None) -> None:
        if not cell.settings.replays or cell_id not in self._state_before:
            return
        if earlier := self._state_before[cell_id]:
            self.session.move_to(earlier)
            cell.before = earlier
            cell.notes.append("Replay: went back to the state before this cell's last run.")
        else:
            cell.notes.append("Replay: this cell's last run is too far back to return to.")

    def _remember(self, cell: Cell, cell_id: str | None) -> None:
        if cell_id and cell.has_code and cell.runs_code:
            self._state_before.pop(cell_id, None)
            self._state_before[cell_id] = cell.before
        # Only what undo still holds is kept, so that replay adds nothing to its memory.
        held = {id(self.session.state), *map(id, self.session.history)}
        recent = list(self._state_before.items())[-CELLS_REMEMBERED:]
        self._state_before = {key: state if id(state) in held else None for key, state in recent}

    def show(self, cell: Cell) -> None:
        """Everything but the error, which each front end reports in its own way."""
        for view in cell.views:
            self._publish(view.bundle())
        if cell.trace:
            if self._player:
                self._player.retire()
            self._player = TracePlayer(self._publish, cell.trace)
        if cell.error:
            return
        notes = cell.notes
        by_default = cell.runs_code and cell.settings.shows_stack
        if by_default if cell.wants_table is None else cell.wants_table:
            self._retire_table()
            self._table = LiveTable(self._publish, self.session, cell.before, notes)
            return
        if self.session.state is not cell.before:
            self._retire_table()  # its buttons would act on a state that it does not show
        if notes:
            self._publish(View("\n".join(notes), "".join(map(quiet, notes))).bundle())

    def _retire_table(self) -> None:
        table, self._table = self._table, None
        if table:
            table.retire()


def error_lines(error: ProgramError) -> list[str]:
    return error.report(ROLLED_BACK if error.stack_text else "")


def _as_misplaced_magic(source: str, error: InvalidSyntax) -> UsageError | None:
    """A line that fails to parse, and starts like a magic, was most likely meant as one."""
    start = source.rfind("\n", 0, error.span.start if error.span else 0) + 1
    word = re.compile(r"\s*(%%?([A-Za-z]{2,}))(?!\S)").match(source, start)
    name = closest(word[2], MAGICS) if word else None
    if not word or not name:
        return None
    span = Span(*word.span(1))
    if word[1] == f"%{name}":
        return UsageError(f"%{name} comes after code", span, "Magics go at the top of the cell.")
    return UsageError(f"{word[1]} is not a magic", span, f"Did you mean %{name}?")
