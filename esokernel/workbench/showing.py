"""Shows what came of each cell, and keeps track of which outputs are live."""

from uuid import uuid4

from esokernel.session import Session
from esokernel.views.live_table import LiveTable
from esokernel.views.markup import View, quiet
from esokernel.views.player import TracePlayer
from esokernel.views.stack_table import state_view
from esokernel.views.trace import steps_view
from esokernel.views.widgets import Publish
from esokernel.workbench.cell import Cell


class Presenter:
    def __init__(self, session: Session, publish: Publish) -> None:
        self._session = session
        self._publish = publish
        self._table = LiveTable(publish, session)
        self._player = TracePlayer(publish)
        self._progress_id: str | None = None

    def show_progress(self, view: View) -> None:
        is_shown, self._progress_id = bool(self._progress_id), self._progress_id or uuid4().hex
        self._publish(view.bundle(), self._progress_id, update=is_shown)

    def show(self, cell: Cell, live: bool) -> None:
        """Everything but the error. Unless `live`, there are no widgets, and no ids."""
        views, progress_id, self._progress_id = cell.views, self._progress_id, None
        if progress_id:
            first, *views = views or [View("", "")]
            self._publish(first.bundle(), progress_id, update=True)
        for view in views:
            self._publish(view.bundle())
        if cell.trace and live:
            self._player.show(cell.trace)
        elif cell.trace:
            self._publish(steps_view(cell.trace).bundle())
        if not cell.error:
            self._show_state(cell, live)

    def _show_state(self, cell: Cell, live: bool) -> None:
        session, notes = self._session, cell.notes
        by_default = cell.acts_on_stack and cell.settings.shows_stack
        has_table = by_default if cell.wants_table is None else cell.wants_table
        if has_table or not self._table.is_current:
            self._table.retire()  # its buttons would act on a state that it does not show
        if has_table and live:
            self._table.show(cell.before, notes)
        elif has_table:
            self._publish(state_view(session.language, session.state, cell.before, notes).bundle())
        elif notes:
            self._publish(View("\n".join(notes), "".join(map(quiet, notes))).bundle())
