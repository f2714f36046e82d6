"""Builds a table once, and gives it both as aligned text and as HTML."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape
from itertools import groupby, zip_longest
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
    group: str = ""  # in a list, the title that it stands under


def table(
    caption: str, columns: Sequence[Column], rows: Iterable[TableRow], is_list: bool = False
) -> View:
    """The text of a list has no headings. It is indented, and each group is aligned by itself."""
    rows = list(rows)
    shown = {
        index: column
        for index, column in enumerate(columns)
        if not column.is_remark or any(_text(row.fields[index]) for row in rows)
    }
    lines = _list_lines(shown, rows) if is_list else _lines(shown, rows, headed=True)
    return View("\n".join([caption, *lines]), _html(caption, shown, rows))


def _text(field: str | Field) -> str:
    return field if isinstance(field, str) else field.text


def _lines(columns: dict[int, Column], rows: list[TableRow], headed: bool) -> list[str]:
    headings = ["" if column.is_remark else column.heading for column in columns.values()]
    grid: list[Sequence[str]] = [headings] if headed else []
    for row in rows:
        grid += zip_longest(*(_text(row.fields[i]).split("\n") for i in columns), fillvalue="")
    return text_table(grid, [i for i, c in enumerate(columns.values()) if "number" in c.style])


def _list_lines(columns: dict[int, Column], rows: list[TableRow]) -> Iterator[str]:
    for title, group in groupby(rows, lambda row: row.group):
        yield from ["", title] if title else []
        yield from (f"  {line}" for line in _lines(columns, list(group), headed=False))


def _html(caption: str, columns: dict[int, Column], rows: list[TableRow]) -> str:
    head = (
        tag("th", escape(c.heading), "number" * ("number" in c.style)) for c in columns.values()
    )
    body = []
    for title, group in groupby(rows, lambda row: row.group):
        if title:
            body.append(f'<tr><td colspan="{len(columns)}"><b>{escape(title)}</b></td></tr>')
        for row in group:
            fields = (_field_html(column, row.fields[i]) for i, column in columns.items())
            body.append(tag("tr", "".join(fields), row.style))
    parts = tag("thead", tag("tr", "".join(head))) + tag("tbody", "".join(body))
    return tag("table", tag("caption", escape(caption)) + parts)


def _field_html(column: Column, field: str | Field) -> str:
    text, html, style = Field(field) if isinstance(field, str) else field
    if html is None:
        html = code(text) if column.is_code else escape(text)
    return tag("td", html, column.style if style is None else style)
