"""The stack table. It marks the top and the changes in words too, for where styles are stripped."""

from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import TypeAlias

from esokernel.engine.errors import counted
from esokernel.engine.language import Language
from esokernel.engine.source import clipped
from esokernel.insight.summary import Row, Summary, name_rows, stack_rows, summarize
from esokernel.state import State
from esokernel.views.markup import View, quiet, tag
from esokernel.views.tables import Column, Field, TableRow, table

PAGE_ROWS = 12
TOP = "top → 1"

# Takes a value's position, from 1 at the top, or its variable's name, and its text. Gives its HTML.
ValueHtml: TypeAlias = Callable[[int | str, str], str]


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
        first = clipped(now.unread_input[0].removesuffix("\n"), 40)
        more = len(now.unread_input) - 1
        rest = f" and {counted(more, 'more line')}" if more else ""
        waiting = f'"{first}"' if first else "the end of a line"
        notes = [*notes, f"Input waiting to be read: {waiting}{rest}."]
    return summary_view(language, next(summaries), next(summaries), notes)


def summary_view(
    language: Language,
    now: Summary,
    before: Summary,
    notes: Sequence[str] = (),
    value_html: ValueHtml | None = None,
) -> View:
    def values(rows: list[Row], keys: Sequence[int | str | None]) -> list[Field]:
        return [
            Field(row.text, value_html(key, row.text) if value_html and key else None)
            for row, key in zip_longest(rows, keys)
        ]

    rows = stack_rows(language, now, before)
    positions = range(now.skipped + 1, now.skipped + 1 + len(rows))
    tables = [_stack(language, now, rows, values(rows, positions))]
    if rows := name_rows(language, now, before):
        title = " and ".join(["variables"] * bool(now.variables) + ["arrays"] * bool(now.arrays))
        names = [None if value is None else name for name, value in now.variables.items()]
        place = Column("name", is_code=True)
        tables.append(_table(title.capitalize(), place, "", rows, values(rows, names)))
    text = "\n".join([*(view.text for view in tables), *notes])
    html = tag("div", "".join(view.html for view in tables), "beside")
    return View(text, html + "".join(map(quiet, notes)))


def _stack(language: Language, now: Summary, rows: list[Row], values: list[Field]) -> View:
    if not rows:
        empty = tag("tr", tag("td", "The stack is empty.", "quiet"))
        return View("The stack is empty.", tag("table", tag("caption", "Stack") + empty))
    caption = f"Stack: {counted(now.depth, 'value')}"
    if len(rows) < now.depth:
        caption += f", showing {rows[0].place} to {rows[-1].place}"
    if not now.skipped:
        rows = [rows[0]._replace(place=TOP), *rows[1:]]
    aside = language.aside[0] if language.aside else ""
    return _table(caption, Column("position", "number quiet"), aside, rows, values)


def _table(caption: str, place: Column, aside: str, rows: list[Row], values: list[Field]) -> View:
    columns = [
        place,
        Column("value", is_code=True),
        *[Column(aside, "number")] * bool(aside),
        Column("type", "quiet"),
        Column("change", "quiet", is_remark=True),
    ]

    def table_row(row: Row, value: Field) -> TableRow:
        where = Field(TOP, style="number top") if row.place == TOP else row.place
        fields = [where, value, *[row.aside] * bool(aside), row.type_name, "new" * row.changed]
        return TableRow(fields, "changed" * row.changed)

    return table(caption, columns, map(table_row, rows, values))
