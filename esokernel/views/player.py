"""The trace player."""

from typing import Any

import ipywidgets

from esokernel.insight.trace import Trace
from esokernel.views.markup import styled
from esokernel.views.trace import moment_html, steps_view
from esokernel.views.widgets import LiveOutput, Publish, button, widget

MILLISECONDS_A_STEP = 450


class TracePlayer:
    """It only reads the recording: moving through it never runs anything."""

    def __init__(self, publish: Publish, trace: Trace) -> None:
        self._trace = trace
        last = len(trace.moments) - 1
        first = last if trace.moments[-1].error else 0
        self._slider = widget(ipywidgets.IntSlider, value=first, max=last, readout=False)
        self._play = widget(
            ipywidgets.Play, value=first, max=last, interval=MILLISECONDS_A_STEP, show_repeat=False
        )
        self._picture = widget(ipywidgets.HTML, value=styled(moment_html(trace, first)))
        # Linked in the browser: through the kernel, late echoes would pull the slider back.
        self._link = ipywidgets.jslink((self._play, "value"), (self._slider, "value"))
        self._slider.observe(self._on_move, "value")
        back = button("◀ Back", "One step backwards", lambda: self._step(-1))
        forward = button("Next ▶", "One step forwards", lambda: self._step(1))
        children = [self._play, back, forward, self._slider, self._picture]
        self._box = widget(
            ipywidgets.Box, children=children, _dom_classes=["eso-live", "eso-player"]
        )
        self._output = LiveOutput(publish, self._box, steps_view(trace))

    def _step(self, by: int) -> None:
        self._slider.value += by

    def _on_move(self, change: Any) -> None:
        self._picture.value = styled(moment_html(self._trace, change.new))

    def retire(self) -> None:
        self._output.make_static()
        for each in (self._link, self._box, *self._box.children):
            each.close()
        del self._trace
