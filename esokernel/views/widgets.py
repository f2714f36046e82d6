"""What the live table and the trace player share.

Only the newest of each is live. When the next comes, its output is replaced by the static form.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, Protocol
from uuid import uuid4

import comm

from esokernel.views.markup import View

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


class Publish(Protocol):
    def __call__(
        self, data: dict[str, object], display_id: str | None = None, update: bool = False
    ) -> None: ...


@cache
def _keys(widget_class: Any) -> list[str]:
    """The traits to send. With a layout or a style, which we never set, a view that is removed
    while it is still being built makes the widget manager log errors, as under Run All.
    """
    return [
        name for name in widget_class.class_traits(sync=True) if name not in ("layout", "style")
    ]


def widget(name: str, **traits: Any) -> Any:
    import ipywidgets  # slow, and a kernel is ready without it

    widget_class = getattr(ipywidgets, name)
    return widget_class(keys=_keys(widget_class), **traits)


def button(label: str, tooltip: str, action: Callable[[], object], disabled: bool = False) -> Any:
    made = widget("Button", description=label, tooltip=tooltip, disabled=disabled)
    made.on_click(lambda _: action())
    return made


def is_open(root: Any) -> bool:
    """A front end may close widgets, as some do when a notebook's tab is closed."""
    if root is None or root.model_id not in comm.get_comm_manager().comms:
        return False
    return all(map(is_open, getattr(root, "children", ())))


class LiveOutput:
    """An output that shows a widget, with a static form beside it for wherever that cannot go."""

    def __init__(self, publish: Publish, root: Any, view: View) -> None:
        self._publish = publish
        self._reference = {"version_major": 2, "version_minor": 0, "model_id": root.model_id}
        self._display_id = uuid4().hex
        self._static = view.bundle()
        publish({**self._static, WIDGET_VIEW: self._reference}, self._display_id)

    def update(self, view: View) -> None:
        self._static = view.bundle()
        self._publish({**self._static, WIDGET_VIEW: self._reference}, self._display_id, update=True)

    def make_static(self) -> None:
        self._publish(self._static, self._display_id, update=True)
