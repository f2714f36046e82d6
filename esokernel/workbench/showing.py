"""Shows what came of each cell, and keeps track of which outputs are live."""

from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias
from uuid import uuid4

from esokernel.engine.errors import ProgramError
from esokernel.session import Session
from esokernel.views.live_table import Controls, LiveTable
from esokernel.views.markup import View, quiet
from esokernel.views.stack_table import state_view
from esokernel.views.widgets import Publish
from esokernel.workbench.cell import Cell
from esokernel.workbench.interrupts import Interrupts

if TYPE_CHECKING:
    from esokernel.views.player import TracePlayer

ROLLED_BACK = "It is back to how it stood before this cell."

Output: TypeAlias = dict[str, Any]  # as a notebook's file holds it


def error_content(error: ProgramError) -> Output:
    first, *rest = error.report(ROLLED_BACK if error.stack_text else "")
    # Bold, since ANSI red is hard to read on the pink that front ends give an error.
    traceback = [f"\x1b[1m{first}\x1b[0m", *rest]
    return {"ename": error.name, "evalue": error.message, "traceback": traceback}


def stream(text: str) -> Output:
    return {"output_type": "stream", "name": "stdout", "text": text}


def outputs_of(cell: Cell) -> list[Output]:
    """All but what it printed, in static form."""
    views = [*cell.result.views, *_static_trace(cell), *_static_state(cell)]
    shown = [{"output_type": "display_data", "data": v.bundle(), "metadata": {}} for v in views]
    error = cell.result.error
    return shown + ([{"output_type": "error"} | error_content(error)] if error else [])


def _static_trace(cell: Cell) -> list[View]:
    if not cell.result.trace:
        return []
    from esokernel.views.trace import steps_view

    return [steps_view(cell.result.trace)]


def _static_state(cell: Cell) -> list[View]:
    session, notes = cell.session, cell.result.notes
    if cell.result.error:
        return []
    if cell.has_table:
        return [state_view(session.language, session.state, cell.before, notes)]
    return [View("\n".join(notes), "".join(map(quiet, notes)))] if notes else []


class Presenter:
    def __init__(self, session: Session, publish: Publish, interrupts: Interrupts) -> None:
        self._publish = publish
        self._interrupts = interrupts
        self.table = LiveTable(publish, session)
        self._progress_id: str | None = None

    @cached_property
    def _player(self) -> "TracePlayer":
        from esokernel.views.player import TracePlayer

        return TracePlayer(self._publish, self._interrupts.allowed)

    def show_progress(self, view: View) -> None:
        is_shown, self._progress_id = bool(self._progress_id), self._progress_id or uuid4().hex
        self._publish(view.bundle(), self._progress_id, update=is_shown)

    def show(self, cell: Cell, live: bool, controls: Controls | None = None) -> None:
        """Everything but the error. Unless `live`, there are no widgets, and no ids."""
        views, progress_id, self._progress_id = cell.result.views, self._progress_id, None
        if progress_id:
            first, *views = views or [View("", "")]
            self._publish(first.bundle(), progress_id, update=True)
        self._show_views(views)
        if cell.result.trace and live:
            self._player.show(cell.result.trace)
        else:
            self._show_views(_static_trace(cell))
        if cell.result.error:
            return
        if cell.has_table or not self.table.is_current:
            self.table.retire()  # its buttons would act on a state that it does not show
        if cell.has_table and live:
            self.table.show(cell.before, cell.result.notes, controls)
        else:
            self._show_views(_static_state(cell))

    def _show_views(self, views: list[View]) -> None:
        for view in views:
            self._publish(view.bundle())
