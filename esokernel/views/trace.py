"""A trace as a table of steps: for a terminal, and as the player's static form."""

from collections.abc import Iterator, Sequence
from html import escape
from itertools import pairwise
from typing import NamedTuple

from esokernel.engine.errors import counted
from esokernel.engine.printing import shortened
from esokernel.engine.source import display_width, printable
from esokernel.insight.summary import abridged, name_rows
from esokernel.insight.trace import Moment, Trace
from esokernel.views.depth_graph import depth_view
from esokernel.views.markup import View, code, html_table, quiet, tag, text_table

HEADINGS = ("step", "code", "name", "stack afterwards, top last", "prints")
ROWS_AT_EACH_END = 20
LINES_AT_EACH_END = 500
LINES_AT_ONCE = 5_000
PRINTED_KEPT = 600


class _Row(NamedTuple):
    cells: Sequence[str]
    kind: str = ""  # "gap", or "failed"


def steps_view(trace: Trace) -> View:
    """The graph, and the first and last few steps."""
    rows = _end_rows(trace, ROWS_AT_EACH_END - 1, ROWS_AT_EACH_END)
    graph, caption = depth_view(trace), _caption(trace)
    notes = [interruption(trace)] if trace.was_interrupted else []
    table = html_table(caption, HEADINGS, map(_row_html, rows), numbers="step")
    return View(
        "\n".join([caption, *_lines(rows), *notes, graph.text]),
        tag("div", table + tag("div", graph.html), "beside") + "".join(map(quiet, notes)),
    )


def interruption(trace: Trace) -> str:
    return f"The run was interrupted after step {trace.steps:,}."


def ends_text(trace: Trace) -> str:
    lines = [_caption(trace), *_lines(_end_rows(trace, LINES_AT_EACH_END, LINES_AT_EACH_END))]
    if (left_out := trace.steps - 2 * LINES_AT_EACH_END) > 0:
        kept = f"The first {LINES_AT_EACH_END} and the last {LINES_AT_EACH_END} steps are kept"
        lines.append(f"{kept}, and {left_out:,} between them are not.")
    return "\n".join(lines)


def range_text(trace: Trace, first: int, last: int) -> Iterator[str]:
    """In portions, so that millions of steps take little memory. Columns only ever widen."""
    yield _caption(trace)
    last, widest = min(last, trace.steps), list(HEADINGS)
    widest[0] = max(widest[0], f"{last:,}", key=len)
    for start in range(first, last + 1, LINES_AT_ONCE):
        rows = [row.cells for row in _rows(trace, start, min(start + LINES_AT_ONCE - 1, last))]
        widest = [max(column, key=display_width) for column in zip(widest, *rows, strict=True)]
        _, headings, *lines = text_table([widest, HEADINGS, *rows], right=[0])
        yield "\n".join([headings] * (start == first) + lines)


def _caption(trace: Trace) -> str:
    return f"Trace: {counted(trace.steps, 'step')}"


def _lines(rows: Sequence[_Row]) -> list[str]:
    return text_table([HEADINGS, *(row.cells for row in rows)], right=[0])


def _end_rows(trace: Trace, at_start: int, at_end: int) -> list[_Row]:
    """The start itself comes on top of the steps `at_start`."""
    if (left_out := trace.steps - at_start - at_end) <= 0:
        return _rows(trace, 0, trace.steps)
    gap = _Row(["…", "", "", f"{counted(left_out, 'step')} not shown", ""], "gap")
    return [*_rows(trace, 0, at_start), gap, *_rows(trace, trace.steps - at_end + 1, trace.steps)]


def _rows(trace: Trace, first: int, last: int) -> list[_Row]:
    moments = trace.moments(first - 1, last)
    return [_row(trace, *pair) for pair in pairwise(moments[:1] * (first == 0) + moments)]


def _row(trace: Trace, previous: Moment, moment: Moment) -> _Row:
    source = printable(shortened([moment.site.of(trace.source)], 24)) if moment.site else ""
    printed = tail(moment.output[len(moment.output) - moment.printed :], PRINTED_KEPT)
    cells = [
        f"{moment.number:,}",
        source,
        printable(moment.name(trace.language)),
        failure(moment) or _state_text(trace, previous, moment),
        printable(shortened([printed.replace("\n", "↵")], 24)),
    ]
    return _Row(cells, "failed" if moment.error else "")


def tail(text: str, room: int) -> str:
    return text if len(text) <= room else "…" + text[-room:]


def failure(moment: Moment) -> str:
    return f"{moment.error.name}: {moment.error.message}" if moment.error else ""


def _state_text(trace: Trace, previous: Moment, moment: Moment) -> str:
    now = moment.state
    values = [shortened([abridged(trace.language, value).text], 20) for value in now.values[::-1]]
    stack = " ".join(["…"] * (now.depth > len(values)) + values) or "(empty)"
    names = [row for row in name_rows(trace.language, now, previous.state) if row.changed]
    return "  ".join([stack, *(f"{row.place} = {row.text or row.type_name}" for row in names)])


def _row_html(row: _Row) -> str:
    number, source, name, state, output = row.cells
    if row.kind == "gap":
        return f'<tr><td class="number">…</td><td colspan="4" class="quiet">{state}</td></tr>'
    cells = [
        tag("td", number, "number quiet"),
        tag("td", code(source)),
        tag("td", escape(name)),
        tag("td", code(state), row.kind),
        tag("td", code(output)),
    ]
    return tag("tr", "".join(cells))
