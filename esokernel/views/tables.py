"""Builds a table once, and gives it both as aligned text and as HTML."""

from collections.abc import Iterable, Sequence
from html import escape
from itertools import zip_longest
from typing import NamedTuple

from esokernel.views.markup import View, code, tag, text_table


class Column(NamedTuple):
    heading: str  # never empty: a screen reader reads it out with each field
    style: str = ""  # the fields' CSS classes. "number" aligns them right, in text too.
    is_code: bool = False
    is_remark: bool = False  # left out if all its fields are empty, and has no heading in text


class Field(NamedTuple):
    """A field that is set apart from the rest of its column. Any other is a plain string."""

    text: str
    html: str | None = None  # in place of the escaped text
    style: str | None = None  # in place of the column's


class TableRow(NamedTuple):
    fields: Sequence[str | Field]
    style: str = ""
    title: str = ""  # of the group of rows that starts here


def table(caption: str, columns: Sequence[Column], rows: Iterable[TableRow]) -> View:
    rows = list(rows)
    shown = {
        index: column
        for index, column in enumerate(columns)
        if not column.is_remark or any(_text(row.fields[index]) for row in rows)
    }
    return View("\n".join([caption, *_lines(shown, rows)]), _html(caption, shown, rows))


def _text(field: str | Field) -> str:
    return field if isinstance(field, str) else field.text


def _lines(columns: dict[int, Column], rows: list[TableRow]) -> list[str]:
    grid: list[Sequence[str]] = [["" if c.is_remark else c.heading for c in columns.values()]]
    titles = {}
    for row in rows:
        if row.title:
            titles[len(grid)] = f"\n{row.title}\n"
        grid += zip_longest(*(_text(row.fields[i]).split("\n") for i in columns), fillvalue="")
    right = [i for i, column in enumerate(columns.values()) if "number" in column.style]
    return [titles.get(i, "") + line for i, line in enumerate(text_table(grid, right))]


def _html(caption: str, columns: dict[int, Column], rows: list[TableRow]) -> str:
    head = (
        tag("th", escape(c.heading), "number" * ("number" in c.style)) for c in columns.values()
    )
    body = []
    for row in rows:
        if row.title:
            body.append(f'<tr><td colspan="{len(columns)}"><b>{escape(row.title)}</b></td></tr>')
        fields = (_field_html(column, row.fields[i]) for i, column in columns.items())
        body.append(tag("tr", "".join(fields), row.style))
    parts = tag("thead", tag("tr", "".join(head))) + tag("tbody", "".join(body))
    return tag("table", tag("caption", escape(caption)) + parts)


def _field_html(column: Column, field: str | Field) -> str:
    text, html, style = Field(field) if isinstance(field, str) else field
    if html is None:
        html = code(text) if column.is_code else escape(text)
    return tag("td", html, column.style if style is None else style)
