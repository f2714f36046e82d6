"""One step of a trace, as the player shows it."""

from html import escape

from esokernel.engine.bytecode.steps import NextRound
from esokernel.engine.errors import counted
from esokernel.insight.trace import Moment, Trace
from esokernel.insight.trace.following import Clue, OriginSearch
from esokernel.insight.trace.moments import OUTPUT_KEPT
from esokernel.views.listing import Listing
from esokernel.views.markup import code, quiet, tag
from esokernel.views.origins import value_text
from esokernel.views.stack_table import summary_view
from esokernel.views.trace import failure, interruption, tail


class StepPictures:
    """`choices` has the values of the last picture that can be followed, by what to call them."""

    def __init__(self, trace: Trace) -> None:
        self.trace = trace
        self._listing = Listing(trace.language, trace.source, trace.start)
        self.choices: dict[str, Clue | int | str] = {}

    def html(self, number: int, remark: str = "", search: OriginSearch | None = None) -> str:
        """A remark takes the place of the step's meaning. A search is one that has led here."""
        trace, self.choices = self.trace, {}
        moments = trace.moments(number - 1, number)
        previous, moment = moments[0], moments[-1]
        heading = tag("b", f"Step {number:,} of {trace.steps:,}")
        meaning = escape(moment.meaning(trace.language))
        html = tag(
            "p", f"{heading} · {tag('span', escape(remark), 'remark') if remark else meaning}"
        )
        html += self._source(moment)
        if moment.error:
            html += tag("p", escape(failure(moment)), "failed")
        if trace.was_interrupted and number == trace.steps:
            html += tag("p", interruption(trace), "failed")
        if search:
            html += f'<p class="origin" tabindex="-1">{self._finding(search)}</p>'
        state = summary_view(trace.language, moment.state, previous.state, (), self._value).html
        if self.choices:
            state += tag("p", "Click a value to see where it came from.", "quiet how")
        return html + tag("div", tag("div", state) + _output(moment), "beside")

    def _value(self, where: int | str, text: str) -> str:
        label = f"position {where}" if isinstance(where, int) else f"variable {where}"
        return self._button(label, where, text)

    def _button(self, label: str, choice: Clue | int | str, text: str) -> str:
        """A value and its button. A click on the element around them counts too."""
        self.choices[label] = choice
        name = f'aria-label="Where did {escape(text)} come from?" title="Where did it come from?"'
        return f'{code(text)}<button data-choice="{len(self.choices)}" {name}></button>'

    def _finding(self, search: OriginSearch) -> str:
        taken, origin = search.clue.taken, search.origin
        value = code(value_text(self.trace, taken))
        if search.number is None:
            return f"It is not known where {value} came from."
        if not origin:
            return f"{value} came from {search.older}."
        buttons = [
            tag("span", self._button(f"taken value {n}", clue, value_text(self.trace, clue.taken)))
            for n, clue in enumerate(search.took, 1)
        ]
        took = "which loops over" if isinstance(origin.step, NextRound) else "which took"
        if origin.more:
            took += f" {counted(origin.more, 'other value')} and"
        source = "input, read in this step" if origin.reads_input else "this step"
        return f"{value} came from {source}" + (f", {took} {' '.join(buttons)}" if buttons else ".")

    def _source(self, moment: Moment) -> str:
        look = "failed" if moment.error else ""
        html = self._listing.html(moment.site, look)
        if moment.step and moment.place and moment.place.string is not None:
            calls = moment.place.calls
            html += quiet("In this string" + (f", {calls:,} strings deep:" if calls > 1 else ":"))
            html += Listing(self.trace.language, moment.place.string).html(moment.step.span, look)
        return html


def _output(moment: Moment) -> str:
    if not moment.output:
        return ""
    caption = tag("p", tag("b", "Output so far"), "caption")
    text = tag("pre", escape(tail(moment.output, OUTPUT_KEPT)))
    return tag("div", caption + f'<div class="output" tabindex="0">{text}</div>')
