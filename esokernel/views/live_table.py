"""The live stack table. One set of widgets serves every cell, so a cell sends three messages."""

from collections.abc import Sequence
from typing import Any, Protocol

from esokernel.session import Session
from esokernel.state import State
from esokernel.views.markup import View, styled
from esokernel.views.stack_table import page_count, state_view
from esokernel.views.widgets import LiveOutput, Publish, button, is_open, widget


class Controls(Protocol):
    """What the buttons do. Afterwards the session has the state to show."""

    @property
    def can_undo(self) -> bool: ...
    def undo(self) -> bool: ...
    def reset(self) -> None: ...


class LiveTable:
    def __init__(self, publish: Publish, session: Session) -> None:
        self._publish = publish
        self._session = session
        self._controls: Controls = session
        self._box: Any = None
        self._output: LiveOutput | None = None
        self._shown: tuple[State, State, Sequence[str]] | None = None
        self._page = 0

    @property
    def is_current(self) -> bool:
        return self._shown is not None and self._shown[0] is self._session.state

    def show(self, before: State, notes: Sequence[str], controls: Controls | None) -> None:
        """In a new output. Retire the last one first, or it would show this too."""
        self._controls = controls or self._session
        if not is_open(self._box):
            self._open_widgets()
        view = self._draw(before, notes)
        self._output = LiveOutput(self._publish, self._box, view)

    def retire(self) -> None:
        output, self._output, self._shown = self._output, None, None
        if output:
            output.make_static()

    def _open_widgets(self) -> None:
        self._table = widget("HTML")
        self._undo = button("Undo", "Go back one cell", self._on_undo)
        self._clear = button("Clear", "Start afresh. Undo brings the stack back.", self._on_clear)
        self._pager: list[Any] = []
        self._box = widget("Box", _dom_classes=["eso-live"])

    def _draw(self, before: State, notes: Sequence[str]) -> View:
        self._shown = self._session.state, before, notes
        self._undo.disabled = not self._controls.can_undo
        return self._turn_to(0)

    def _turn_to(self, page: int | None) -> View:
        if self._shown is None:  # a click that was on its way when the table retired
            return View("", "")
        last = page_count(self._shown[0]) - 1
        self._page = last if page is None else max(0, min(page, last))
        view = state_view(self._session.language, *self._shown, page=self._page)
        self._table.value = styled(view.html)
        pager = self._pager_for(last) if last else []
        self._box.children = (self._table, self._undo, self._clear, *pager)
        return view

    def _pager_for(self, last: int) -> list[Any]:
        self._pager = self._pager or [
            button("▲ Higher", "Show the values above", lambda: self._turn_to(self._page - 1)),
            button("▼ Deeper", "Show the values below", lambda: self._turn_to(self._page + 1)),
            button("Bottom", "Show the deepest values", lambda: self._turn_to(None)),
        ]
        for each, stop in zip(self._pager, (0, last, last), strict=True):
            each.disabled = self._page == stop
        return self._pager

    def _on_undo(self) -> None:
        before = self._session.state
        if self._output and self._controls.undo():
            self._output.update(self._draw(before, ["Went back one step."]))

    def _on_clear(self) -> None:
        before = self._session.state
        if self._output:
            self._controls.reset()
        if self._output and self._session.state is not before:
            self._output.update(self._draw(self._session.state, ["Cleared."]))
