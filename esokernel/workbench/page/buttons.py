"""Undo and Clear on a page: they change what their cell hands on, until it is run again."""

from esokernel.state import State
from esokernel.views.stack_table import state_view
from esokernel.workbench.page.facts import Facts
from esokernel.workbench.page.rule import Advance, Page, Transition
from esokernel.workbench.page.runner import GaveUp, Runner

SECONDS_TO_GO_BACK = 10


class Buttons:
    """They do nothing while their table is out of date."""

    def __init__(self, runner: Runner, page: Page, cell_id: str) -> None:
        self._runner = runner
        self._page = page
        self._cell_id = cell_id

    @property
    def can_undo(self) -> bool:
        index = self._page.places.get(self._cell_id)
        return index is not None and bool(self._page.handoff_to(index + 1).history)

    def undo(self) -> bool:
        return self.can_undo and self._amend(None, self._runner.bench.session.state)

    def reset(self) -> None:
        self._amend(Advance(self._runner.kept.initial, None), None)

    def _amend(self, move: Transition, before: State | None) -> bool:
        runner, page = self._runner, self._page
        if (index := page.places.get(self._cell_id)) is None or not page.is_current(index):
            return False
        earlier = page.cells[index].shown
        assert earlier and earlier.facts
        outcome = earlier._replace(moves=(*earlier.moves, move))
        runner.record(page, index, outcome)
        try:
            with runner.within(SECONDS_TO_GO_BACK):
                (key,) = runner.prepare(page, index + 1, 1).states
        except GaveUp:
            runner.record(page, index, earlier)
            return False
        runner.resume_after(page, index)
        session = runner.bench.session
        table = state_view(session.language, session.state, before or session.state).text
        facts = earlier.facts._replace(table=Facts.of(table, "", "").table)
        runner.record(page, index, outcome._replace(facts=facts, amended_to=key))
        return True
