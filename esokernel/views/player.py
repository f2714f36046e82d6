"""The trace player. One set of widgets serves every trace, so none is closed under a view."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from time import monotonic
from typing import Any, NamedTuple

import ipywidgets

from esokernel.insight.trace import Trace, moves
from esokernel.insight.trace.following import Clue, OriginSearch, clue_to
from esokernel.views.depth_graph import graph_caption, graph_svg
from esokernel.views.markup import quiet, style_sheet, styled, tag
from esokernel.views.origins import progress_text
from esokernel.views.step_picture import StepPictures
from esokernel.views.trace import steps_view
from esokernel.views.widgets import LiveOutput, Publish, button, is_open, widget

MILLISECONDS_A_STEP = 450
SECONDS_BETWEEN_REPORTS = 0.3
NO_CHOICE = "a value…"


class JumpButtons(NamedTuple):
    """A pair of buttons. In its texts, {} stands for "earlier" or "later"."""

    label: str
    move: Callable[[Trace, int, int], int | None]
    tooltip: str
    excuse: str


JUMPS = (
    JumpButtons(
        "Over loop",
        moves.over_loop,
        "Over a whole loop, to the nearest {} step outside it",
        "There is no {} loop.",
    ),
    JumpButtons(
        "Same instruction",
        moves.to_same_instruction,
        "To the nearest {} run of this instruction",
        "There is no {} run of this instruction.",
    ),
    JumpButtons(
        "Output", moves.to_output, "To the nearest {} step that prints", "No {} step prints."
    ),
)
_WHEN = {-1: "earlier", 1: "later"}


class TracePlayer:
    """Only the newest trace is live. The one before it becomes its static form."""

    def __init__(
        self,
        publish: Publish,
        interruptible: Callable[[], AbstractContextManager[None]] = nullcontext,
    ) -> None:
        self._publish = publish
        self._interruptible = interruptible
        self._search: OriginSearch | None = None  # that has led to the step which is shown
        self._trail: list[tuple[int, OriginSearch | None]] = []  # what was shown before each search
        self._box: Any = None
        self._output: LiveOutput | None = None
        self._pictures: StepPictures | None = None

    def show(self, trace: Trace) -> None:
        if self._output:
            self._output.make_static()
        self._pictures = None  # so that setting the widgets draws nothing
        self._search, self._trail = None, []
        opening = trace.steps if trace.error or trace.was_interrupted else 0
        if is_open(self._box):
            self._play.playing = False
            for control in (self._play, self._slider, self._number):
                with control.hold_sync():
                    control.max, control.value = trace.steps, opening
        else:
            self._open_widgets(value=opening, max=trace.steps)
        graph = quiet(graph_caption(trace)) + graph_svg(trace)
        self._graph.value = tag("style", style_sheet("player.css")) + styled(graph)
        self._pictures = StepPictures(trace)
        self._draw()
        self._output = LiveOutput(self._publish, self._box, steps_view(trace))

    def _open_widgets(self, **span: int) -> None:
        self._play = widget("Play", interval=MILLISECONDS_A_STEP, show_repeat=False, **span)
        self._slider = widget("IntSlider", readout=False, **span)
        self._number = widget(
            "BoundedIntText", description="Step", tooltip="Go to this step", **span
        )
        self._graph = widget("HTML", _dom_classes=["eso-graph"])
        self._picture = widget("HTML")
        # Linked in the browser: through the kernel, late echoes would pull the slider back.
        self._link = ipywidgets.jslink((self._play, "value"), (self._slider, "value"))
        self._slider.observe(self._on_slide, "value")
        self._number.observe(lambda change: self._go_to(change.new), "value")
        back = button("◀ Back", "One step backwards", partial(self._step, -1))
        forward = button("Next ▶", "One step forwards", partial(self._step, 1))
        back.add_class("eso-back")  # for the arrow keys
        forward.add_class("eso-next")
        self._return = button("↩ Return", "To the step where you chose a value", self._go_back)
        # With the extension, the picture's values make the choice, and Stop interrupts the kernel.
        self._choice = widget("Dropdown", description="Origin of", options=[NO_CHOICE])
        self._choice.observe(self._on_choice, "index")
        stop = button("■ Stop", "Stop looking for the value's origin", lambda: None)
        stop.add_class("eso-stop")
        self._return.add_class("eso-return")
        controls = [self._play, back, forward, self._number, self._choice, self._return, stop]
        self._box = widget(
            "Box",
            children=[*controls, self._jump_buttons(), self._graph, self._slider, self._picture],
            _dom_classes=["eso-live", "eso-player"],
        )

    def _jump_buttons(self) -> Any:
        buttons = [
            button(label, jump.tooltip.format(_WHEN[way]), partial(self._jump, jump, way))
            for jump in JUMPS
            for way, label in ((-1, f"◀ {jump.label}"), (1, f"{jump.label} ▶"))
        ]
        return widget("Box", children=buttons, _dom_classes=["eso-jumps"])

    def _step(self, by: int) -> None:
        self._go_to(self._slider.value + by)

    def _jump(self, jump: JumpButtons, direction: int) -> None:
        if not self._pictures:
            return
        number = jump.move(self._pictures.trace, self._slider.value, direction)
        if number is None:
            self._draw(jump.excuse.format(_WHEN[direction]))
        else:
            self._go_to(number)

    def _on_choice(self, change: Any) -> None:
        if not (change.new and self._pictures):
            return
        choice = self._pictures.choices[self._choice.options[change.new]]
        self._choice.index = 0
        self._play.playing = False
        try:
            search = self._follow(self._pictures.trace, choice)
        except KeyboardInterrupt:
            self._draw("Stopped looking for the origin.")
        else:
            self._trail.append((self._slider.value, self._search))
            self._show(self._slider.value if search.number is None else search.number, search)
        finally:
            self._box.remove_class("eso-searching")

    def _follow(self, trace: Trace, choice: Clue | int | str) -> OriginSearch:
        """An interrupt can land in a replay, but never in the middle of a message."""
        due = monotonic() + SECONDS_BETWEEN_REPORTS
        with self._interruptible():
            clue = (
                choice if isinstance(choice, Clue) else clue_to(trace, self._slider.value, choice)
            )
        reached = iter(search := OriginSearch(trace, clue))
        while True:
            with self._interruptible():
                if (number := next(reached, None)) is None:
                    return search
            if monotonic() > due:
                self._box.add_class("eso-searching")
                self._draw(f"{progress_text(trace, clue.taken, number)} An interrupt stops it.")
                due = monotonic() + SECONDS_BETWEEN_REPORTS

    def _go_back(self) -> None:
        if self._trail:
            self._show(*self._trail.pop())

    def _show(self, number: int, search: OriginSearch | None) -> None:
        pictures, self._pictures = self._pictures, None  # so that moving the slider draws nothing
        self._go_to(number)
        self._pictures, self._search = pictures, search
        self._draw()

    def _go_to(self, number: int) -> None:
        self._slider.value = number

    def _on_slide(self, change: Any) -> None:
        self._number.value, self._search = change.new, None
        self._draw()

    def _draw(self, remark: str = "") -> None:
        if pictures := self._pictures:
            self._picture.value = styled(pictures.html(self._slider.value, remark, self._search))
            self._choice.options = (NO_CHOICE, *pictures.choices)
            self._return.disabled = not self._trail
