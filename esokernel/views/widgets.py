"""The live forms of the stack table and the trace.

Only the newest of each is live. When the next comes, its output is replaced by the static form and
its models are closed. So a long session leaks nothing, and old cells keep what they showed.
"""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, Protocol
from uuid import uuid4

import ipywidgets

from esokernel.insight.trace import Trace
from esokernel.session import Session
from esokernel.state import State
from esokernel.views.markup import View, styled
from esokernel.views.stack_table import page_count, state_view
from esokernel.views.trace import moment_html, steps_view

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
MILLISECONDS_A_STEP = 450


class Publish(Protocol):
    def __call__(
        self, data: dict[str, object], display_id: str | None = None, update: bool = False
    ) -> None: ...


@cache
def _shared(model_class: Any) -> Any:
    """One default layout or style serves all widgets. Each would otherwise open its own."""
    return model_class()


@cache
def _defaults(widget_class: Any) -> dict[str, Any]:
    """Left to itself, each widget would search its class for these, which is slow."""
    synced = widget_class.class_traits(sync=True)
    style = {"style": _shared(synced["style"].klass)} if "style" in synced else {}
    return {"keys": list(synced), "layout": _shared(ipywidgets.Layout), **style}


def _widget(widget_class: Any, **traits: Any) -> Any:
    return widget_class(**_defaults(widget_class), **traits)


def _button(label: str, tooltip: str, action: Callable[[], object], disabled: bool = False) -> Any:
    button = _widget(ipywidgets.Button, description=label, tooltip=tooltip, disabled=disabled)
    button.on_click(lambda _: action())
    return button


class LiveOutput:
    css_classes: Sequence[str] = ("eso-live",)

    def __init__(self, publish: Publish, view: View, children: Sequence[Any]) -> None:
        self._publish = publish
        self._view = view
        self._display_id = uuid4().hex
        self._box = _widget(ipywidgets.Box, children=children, _dom_classes=self.css_classes)
        self._send(update=False)

    def _send(self, update: bool) -> None:
        reference = {"version_major": 2, "version_minor": 0, "model_id": self._box.model_id}
        self._publish({**self._view.bundle(), WIDGET_VIEW: reference}, self._display_id, update)

    def retire(self) -> None:
        self._publish(self._view.bundle(), self._display_id, update=True)
        for widget in (self._box, *self._box.children):
            widget.close()


class LiveTable(LiveOutput):
    def __init__(
        self, publish: Publish, session: Session, before: State, notes: Sequence[str]
    ) -> None:
        self._session = session
        self._shown = session.state, before, notes
        self._page = 0
        view = state_view(session.language, *self._shown)
        self._table = _widget(ipywidgets.HTML, value=styled(view.html))
        self._undo = _button("Undo", "Go back one cell", self._on_undo, not session.history)
        self._clear = _button("Clear", "Start afresh. Undo brings the stack back.", self._on_clear)
        self._pager: list[Any] = []
        super().__init__(publish, view, self._children())

    def _children(self) -> list[Any]:
        pages = page_count(self._shown[0])
        if pages > 1 and not self._pager:
            self._pager = [
                _button("▲ Higher", "Show the values above", lambda: self._turn_to(self._page - 1)),
                _button("▼ Deeper", "Show the values below", lambda: self._turn_to(self._page + 1)),
                _button("Bottom", "Show the deepest values", lambda: self._turn_to(None)),
            ]
        for button, stop in zip(self._pager, (0, pages - 1, pages - 1), strict=False):
            button.disabled = self._page == stop
        return [self._table, self._undo, self._clear, *self._pager]

    def _turn_to(self, page: int | None) -> View:
        last = page_count(self._shown[0]) - 1
        self._page = last if page is None else max(0, min(page, last))
        view = state_view(self._session.language, *self._shown, page=self._page)
        self._table.value = styled(view.html)
        self._box.children = self._children()
        return view

    def _on_undo(self) -> None:
        before = self._session.state
        if self._session.undo():
            self._show_change(before, "Went back one step.")

    def _on_clear(self) -> None:
        self._session.reset()
        self._show_change(self._session.state, "Cleared.")

    def _show_change(self, before: State, note: str) -> None:
        self._shown = self._session.state, before, [note]
        self._undo.disabled = not self._session.history
        self._view = self._turn_to(0)
        self._send(update=True)

    def retire(self) -> None:
        super().retire()
        del self._shown  # the buttons' callbacks keep this object until a rare full collection


class TracePlayer(LiveOutput):
    """It only reads the recording: moving through it never runs anything."""

    css_classes = ("eso-live", "eso-player")

    def __init__(self, publish: Publish, trace: Trace) -> None:
        self._trace = trace
        last = len(trace.moments) - 1
        first = last if trace.moments[-1].error else 0
        self._slider = _widget(ipywidgets.IntSlider, value=first, max=last, readout=False)
        self._play = _widget(
            ipywidgets.Play, value=first, max=last, interval=MILLISECONDS_A_STEP, show_repeat=False
        )
        self._picture = _widget(ipywidgets.HTML, value=styled(moment_html(trace, first)))
        # Linked in the browser: through the kernel, late echoes would pull the slider back.
        self._link = ipywidgets.jslink((self._play, "value"), (self._slider, "value"))
        self._slider.observe(self._on_move, "value")
        back = _button("◀ Back", "One step backwards", lambda: self._step(-1))
        forward = _button("Next ▶", "One step forwards", lambda: self._step(1))
        children = [self._play, back, forward, self._slider, self._picture]
        super().__init__(publish, steps_view(trace), children)

    def _step(self, by: int) -> None:
        self._slider.value += by

    def _on_move(self, change: Any) -> None:
        self._picture.value = styled(moment_html(self._trace, change.new))

    def retire(self) -> None:
        self._link.close()
        super().retire()
        del self._trace
