"""The trace player. One set of widgets serves every trace, so none is closed under a view."""

from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import ipywidgets

from esokernel.insight.trace import Trace, moves
from esokernel.views.depth_graph import graph_caption, graph_svg
from esokernel.views.markup import quiet, styled, tag
from esokernel.views.step_picture import StepPictures
from esokernel.views.trace import steps_view
from esokernel.views.widgets import LiveOutput, Publish, button, is_open, widget

MILLISECONDS_A_STEP = 450


class Jump(NamedTuple):
    """A pair of buttons. In its texts, {} stands for "earlier" or "later"."""

    label: str
    move: Callable[[Trace, int, int], int | None]
    tooltip: str
    excuse: str


JUMPS = (
    Jump(
        "Over loop",
        moves.over_loop,
        "Over a whole loop, to the nearest {} step outside it",
        "There is no {} loop.",
    ),
    Jump(
        "Same instruction",
        moves.to_same_instruction,
        "To the nearest {} run of this instruction",
        "There is no {} run of this instruction.",
    ),
    Jump("Output", moves.to_output, "To the nearest {} step that prints", "No {} step prints."),
)
_WHEN = {-1: "earlier", 1: "later"}


@cache
def _style() -> str:
    return tag("style", Path(__file__).with_name("player.css").read_text("utf-8"))


class TracePlayer:
    """Only the newest trace is live. The one before it becomes its static form."""

    def __init__(self, publish: Publish) -> None:
        self._publish = publish
        self._box: Any = None
        self._output: LiveOutput | None = None
        self._pictures: StepPictures | None = None

    def show(self, trace: Trace) -> None:
        if self._output:
            self._output.make_static()
        self._pictures = None  # so that setting the widgets draws nothing
        opening = trace.steps if trace.error or trace.was_interrupted else 0
        if is_open(self._box):
            self._play.playing = False
            for control in (self._play, self._slider, self._number):
                with control.hold_sync():
                    control.max, control.value = trace.steps, opening
        else:
            self._open_widgets(value=opening, max=trace.steps)
        graph = quiet(graph_caption(trace)) + graph_svg(trace)
        self._graph.value = _style() + styled(graph)
        self._pictures = StepPictures(trace)
        self._draw()
        self._output = LiveOutput(self._publish, self._box, steps_view(trace))

    def _open_widgets(self, **span: int) -> None:
        self._play = widget(
            ipywidgets.Play, interval=MILLISECONDS_A_STEP, show_repeat=False, **span
        )
        self._slider = widget(ipywidgets.IntSlider, readout=False, **span)
        self._number = widget(
            ipywidgets.BoundedIntText, description="Step", tooltip="Go to this step", **span
        )
        self._graph = widget(ipywidgets.HTML, _dom_classes=["eso-graph"])
        self._picture = widget(ipywidgets.HTML)
        # Linked in the browser: through the kernel, late echoes would pull the slider back.
        self._link = ipywidgets.jslink((self._play, "value"), (self._slider, "value"))
        self._slider.observe(self._on_slide, "value")
        self._number.observe(lambda change: self._go_to(change.new), "value")
        back = button("◀ Back", "One step backwards", partial(self._step, -1))
        forward = button("Next ▶", "One step forwards", partial(self._step, 1))
        back.add_class("eso-back")  # for the arrow keys
        forward.add_class("eso-next")
        controls = [self._play, back, forward, self._number, self._jump_buttons()]
        self._box = widget(
            ipywidgets.Box,
            children=[*controls, self._graph, self._slider, self._picture],
            _dom_classes=["eso-live", "eso-player"],
        )

    def _jump_buttons(self) -> Any:
        buttons = [
            button(label, jump.tooltip.format(_WHEN[way]), partial(self._jump, jump, way))
            for jump in JUMPS
            for way, label in ((-1, f"◀ {jump.label}"), (1, f"{jump.label} ▶"))
        ]
        return widget(ipywidgets.Box, children=buttons, _dom_classes=["eso-jumps"])

    def _step(self, by: int) -> None:
        self._go_to(self._slider.value + by)

    def _jump(self, jump: Jump, direction: int) -> None:
        if not self._pictures:
            return
        number = jump.move(self._pictures.trace, self._slider.value, direction)
        if number is None:
            self._draw(jump.excuse.format(_WHEN[direction]))
        else:
            self._go_to(number)

    def _go_to(self, number: int) -> None:
        self._slider.value = number

    def _on_slide(self, change: Any) -> None:
        self._number.value = change.new
        self._draw()

    def _draw(self, remark: str = "") -> None:
        if self._pictures:
            self._picture.value = styled(self._pictures.html(self._slider.value, remark))
