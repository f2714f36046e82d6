"""A trace: as a table of steps, and one step at a time for the player."""

from html import escape

from esokernel.engine.errors import counted
from esokernel.engine.printing import shortened
from esokernel.engine.source import printable
from esokernel.insight.glimpse import abridged, name_rows
from esokernel.insight.trace import STEPS_AT_EACH_END, Moment, Trace
from esokernel.views.markup import View, code, html_table, quiet, tag, text_table
from esokernel.views.stack_table import glimpse_view

ROWS_IN_A_NOTEBOOK = 40
SOURCE_AROUND_A_STEP = 600


def _kept_note(trace: Trace) -> list[str]:
    kept = f"The first {STEPS_AT_EACH_END} and the last {STEPS_AT_EACH_END} steps are kept"
    return [f"{kept}, and {trace.left_out:,} between them are not."] if trace.left_out else []


def _state_text(trace: Trace, moment: Moment) -> str:
    if moment.error:
        return f"{moment.error.name}: {moment.error.message}"
    now = moment.after
    values = [shortened([abridged(trace.language, value).text], 20) for value in now.values[::-1]]
    stack = " ".join(["…"] * (now.depth > len(values)) + values) or "(empty)"
    names = [row for row in name_rows(trace.language, now, moment.before) if row.changed]
    return "  ".join([stack, *(f"{row.place} = {row.text or row.type_name}" for row in names)])


def _cells(trace: Trace, moment: Moment) -> list[str]:
    source = printable(shortened([moment.site.of(trace.source)], 24)) if moment.site else ""
    name = moment.name(trace.language)
    printed = moment.output[-moment.printed :] if moment.printed else ""
    output = printable(shortened([printed.replace("\n", "↵")], 24))
    return [f"{moment.number:,}", source, printable(name), _state_text(trace, moment), output]


def steps_view(trace: Trace, most_rows: int | None = ROWS_IN_A_NOTEBOOK) -> View:
    moments = trace.moments
    if most_rows and len(moments) > most_rows:
        moments = moments[: most_rows // 2] + moments[-most_rows // 2 :]
    headings = ["step", "code", "name", "stack afterwards, top last", "prints"]
    lines, html, expected = [headings], [], 0
    for moment in moments:
        if moment.number != expected:
            gap = f"{counted(moment.number - expected, 'step')} not shown"
            lines.append(["…", "", "", gap, ""])
            html.append(
                f'<tr><td class="number">…</td><td colspan="4" class="quiet">{gap}</td></tr>'
            )
        expected = moment.number + 1
        lines.append(cells := _cells(trace, moment))
        number, source, name, state, output = cells
        row = [
            tag("td", number, "number quiet"),
            tag("td", code(source)),
            tag("td", escape(name)),
            tag("td", code(state), "failed" if moment.error else ""),
            tag("td", code(output)),
        ]
        html.append(tag("tr", "".join(row)))
    caption, notes = f"Trace: {counted(trace.steps, 'step')}", _kept_note(trace)
    return View(
        "\n".join([caption, *text_table(lines, right=[0]), *notes]),
        html_table(caption, headings, html, numbers="step") + "".join(map(quiet, notes)),
    )


def _lit_source(trace: Trace, moment: Moment) -> str:
    source = trace.source
    start, end = moment.site or (trace.start, trace.start)
    end = min(end, start + SOURCE_AROUND_A_STEP)
    first = max(trace.start, start - SOURCE_AROUND_A_STEP)
    last = min(len(source), end + SOURCE_AROUND_A_STEP)
    lit = tag("mark", escape(source[start:end]), "failed" if moment.error else "")
    before = "…" * (first > trace.start) + escape(source[first:start])
    return before + lit * (end > start) + escape(source[end:last]) + "…" * (last < len(source))


def moment_html(trace: Trace, index: int) -> str:
    moment = trace.moments[index]
    heading = tag("b", f"Step {moment.number:,} of {trace.steps:,}")
    html = tag("p", f"{heading} · {escape(moment.meaning(trace.language))}")
    html += tag("pre", _lit_source(trace, moment))
    if moment.error:
        html += tag("p", escape(_state_text(trace, moment)), "failed")
    panes = tag("div", glimpse_view(trace.language, moment.after, moment.before).html)
    if moment.output:
        panes += tag(
            "div",
            tag("p", tag("b", "Output so far"), "caption") + tag("pre", escape(moment.output)),
        )
    return html + tag("div", panes, "beside") + "".join(map(quiet, _kept_note(trace)))
