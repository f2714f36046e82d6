"""One step of a trace, as the player shows it."""

from html import escape

from esokernel.insight.trace import Moment, Trace
from esokernel.insight.trace.moments import OUTPUT_KEPT
from esokernel.views.listing import Listing
from esokernel.views.markup import quiet, tag
from esokernel.views.stack_table import summary_view
from esokernel.views.trace import failure, interruption, tail


class StepPictures:
    def __init__(self, trace: Trace) -> None:
        self.trace = trace
        self._listing = Listing(trace.language, trace.source, trace.start)

    def html(self, number: int, remark: str = "") -> str:
        """A remark takes the place of the step's meaning."""
        trace = self.trace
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
        panes = tag("div", summary_view(trace.language, moment.state, previous.state).html)
        return html + tag("div", panes + _output(moment), "beside")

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
    return tag("div", caption + tag("div", text, "output"))
