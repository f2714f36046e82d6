"""The stack table. It marks the top and the changes in words too, for where styles are stripped."""

from collections.abc import Sequence
from html import escape

from esokernel.engine.errors import counted
from esokernel.engine.input import without_ending
from esokernel.engine.language import Language
from esokernel.engine.printing import shortened
from esokernel.engine.source import printable
from esokernel.insight.summary import Row, Summary, name_rows, stack_rows, summarize
from esokernel.state import State
from esokernel.views.markup import View, code, html_table, quiet, tag, text_table

PAGE_ROWS = 12


def page_count(state: State) -> int:
    return max(1, -(-len(state.stack) // PAGE_ROWS))


def state_view(
    language: Language, now: State, before: State, notes: Sequence[str] = (), page: int = 0
) -> View:
    skipped = page * PAGE_ROWS
    skipped_before = max(0, skipped + len(before.stack) - len(now.stack))
    summaries = (
        summarize(language, state.stack, state.variables, state.arrays, PAGE_ROWS, above)
        for state, above in ((now, skipped), (before, skipped_before))
    )
    if now.unread_input:
        first = printable(shortened([without_ending(now.unread_input[0])], 40))
        more = len(now.unread_input) - 1
        rest = f" and {counted(more, 'more line')}" if more else ""
        waiting = f'"{first}"' if first else "the end of a line"
        notes = [*notes, f"Input waiting to be read: {waiting}{rest}."]
    return summary_view(language, next(summaries), next(summaries), notes)


def summary_view(
    language: Language, now: Summary, before: Summary, notes: Sequence[str] = ()
) -> View:
    tables = [_stack(language, now, stack_rows(language, now, before))]
    if names := name_rows(language, now, before):
        title = " and ".join(["variables"] * bool(now.variables) + ["arrays"] * bool(now.arrays))
        tables.append(_table(title.capitalize(), "name", "", names))
    text = "\n".join([*(table.text for table in tables), *notes])
    html = tag("div", "".join(table.html for table in tables), "beside")
    return View(text, html + "".join(map(quiet, notes)))


def _stack(language: Language, now: Summary, rows: list[Row]) -> View:
    if not rows:
        empty = tag("tr", tag("td", "The stack is empty.", "quiet"))
        return View("The stack is empty.", html_table("Stack", [], [empty]))
    caption = f"Stack: {counted(now.depth, 'value')}"
    if len(rows) < now.depth:
        caption += f", showing {rows[0].place} to {rows[-1].place}"
    if not now.skipped:
        rows = [rows[0]._replace(place="top → 1"), *rows[1:]]
    return _table(caption, "position", language.aside[0] if language.aside else "", rows)


def _table(caption: str, place: str, aside: str, rows: list[Row]) -> View:
    headings = [place, "value", *([aside] if aside else []), "type", ""]
    lines, html = [headings], []
    for row in rows:
        mark, asides = "new" if row.changed else "", [row.aside] if aside else []
        lines.append([row.place, row.text, *asides, row.type_name, mark])
        place_class = "number top" if row.place == "top → 1" else "number quiet"
        cells = [
            tag("td", code(row.place)) if place == "name" else tag("td", row.place, place_class),
            tag("td", code(row.text)),
            *(tag("td", escape(text), "number") for text in asides),
            tag("td", escape(row.type_name), "quiet"),
            tag("td", mark, "quiet"),
        ]
        html.append(tag("tr", "".join(cells), "changed" if row.changed else ""))
    right = [
        column for column, heading in enumerate(headings[:-1]) if heading in ("position", aside)
    ]
    text = "\n".join([caption, *text_table(lines, right)])
    return View(text, html_table(caption, headings, html, numbers=f"position {aside}"))
