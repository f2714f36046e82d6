"""A trace as a table of steps: for a terminal, and as the player's static form."""

from collections.abc import Iterator
from itertools import pairwise

from esokernel.engine.errors import counted
from esokernel.engine.source import clipped, display_width, printable
from esokernel.insight.summary import abridged, name_rows
from esokernel.insight.trace import Moment, Trace
from esokernel.views.depth_graph import depth_view
from esokernel.views.markup import View, quiet, tag, text_table
from esokernel.views.tables import Column, Field, TableRow, table

COLUMNS = (
    Column("step", "number quiet"),
    Column("code", is_code=True),
    Column("name"),
    Column("stack afterwards, top last", is_code=True),
    Column("prints", is_code=True),
)
ROWS_AT_EACH_END = 20
LINES_AT_EACH_END = 500
LINES_AT_ONCE = 5_000
PRINTED_KEPT = 600


def steps_view(trace: Trace) -> View:
    """The graph, and the first and last few steps."""
    steps, graph = _ends(trace, ROWS_AT_EACH_END - 1, ROWS_AT_EACH_END), depth_view(trace)
    notes = [interruption(trace)] if trace.was_interrupted else []
    return View(
        "\n".join([steps.text, *notes, graph.text]),
        tag("div", steps.html + tag("div", graph.html), "beside") + "".join(map(quiet, notes)),
    )


def interruption(trace: Trace) -> str:
    return f"The run was interrupted after step {trace.steps:,}."


def ends_text(trace: Trace) -> str:
    lines = [_ends(trace, LINES_AT_EACH_END, LINES_AT_EACH_END).text]
    if (left_out := trace.steps - 2 * LINES_AT_EACH_END) > 0:
        kept = f"The first {LINES_AT_EACH_END} and the last {LINES_AT_EACH_END} steps are kept"
        lines.append(f"{kept}, and {left_out:,} between them are not.")
    return "\n".join(lines)


def range_text(trace: Trace, first: int, last: int) -> Iterator[str]:
    """In portions, so that millions of steps take little memory. Columns only ever widen."""
    yield _caption(trace)
    titles = [column.heading for column in COLUMNS]
    last, widest = min(last, trace.steps), list(titles)
    widest[0] = max(widest[0], f"{last:,}", key=len)
    for start in range(first, last + 1, LINES_AT_ONCE):
        rows = _rows(trace, start, min(start + LINES_AT_ONCE - 1, last))
        widest = [max(column, key=display_width) for column in zip(widest, *rows, strict=True)]
        _, headings, *lines = text_table([widest, titles, *rows], right=[0])
        yield "\n".join([headings] * (start == first) + lines)


def _caption(trace: Trace) -> str:
    return f"Trace: {counted(trace.steps, 'step')}"


def _ends(trace: Trace, at_start: int, at_end: int) -> View:
    """A table of the first and last steps. The start itself comes on top of those `at_start`."""
    left_out = trace.steps - at_start - at_end
    rows = list(map(TableRow, _rows(trace, 0, at_start if left_out > 0 else trace.steps)))
    if left_out > 0:
        gap = f"{counted(left_out, 'step')} not shown"
        rows.append(TableRow(["…", "", "", Field(gap, gap, "quiet"), ""]))
        rows += map(TableRow, _rows(trace, trace.steps - at_end + 1, trace.steps))
    if trace.error:
        *start, message, printed = rows.pop().fields
        rows.append(TableRow([*start, Field(str(message), style="failed"), printed]))
    return table(_caption(trace), COLUMNS, rows)


def _rows(trace: Trace, first: int, last: int) -> list[list[str]]:
    moments = trace.moments(first - 1, last)
    return [_row(trace, *pair) for pair in pairwise(moments[:1] * (first == 0) + moments)]


def _row(trace: Trace, previous: Moment, moment: Moment) -> list[str]:
    source = clipped(moment.site.of(trace.source), 24) if moment.site else ""
    printed = tail(moment.output[len(moment.output) - moment.printed :], PRINTED_KEPT)
    return [
        f"{moment.number:,}",
        source,
        printable(moment.name(trace.language)),
        failure(moment) or _state_text(trace, previous, moment),
        clipped(printed.replace("\n", "↵"), 24),
    ]


def tail(text: str, room: int) -> str:
    return text if len(text) <= room else "…" + text[-room:]


def failure(moment: Moment) -> str:
    return f"{moment.error.name}: {moment.error.message}" if moment.error else ""


def _state_text(trace: Trace, previous: Moment, moment: Moment) -> str:
    now = moment.state
    values = [clipped(abridged(trace.language, value).text, 20) for value in now.values[::-1]]
    stack = " ".join(["…"] * (now.depth > len(values)) + values) or "(empty)"
    names = [row for row in name_rows(trace.language, now, previous.state) if row.changed]
    return "  ".join([stack, *(f"{row.place} = {row.text or row.type_name}" for row in names)])
