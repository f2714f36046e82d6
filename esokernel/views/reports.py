"""Explanations and profiles."""

from collections import Counter
from collections.abc import Sequence
from html import escape
from math import ceil, sqrt

from esokernel.engine.errors import counted
from esokernel.engine.printing import shortened
from esokernel.engine.source import Span, display_width, line_and_column, printable
from esokernel.insight.explain import Part
from esokernel.views.markup import View, plain_view, quiet, tag, text_table
from esokernel.views.tables import Column, TableRow, table

WIDEST_COLUMN = 48
MOST_INDENTS = 20
BUSIEST = 8
HEAT_LEVELS = 4
LONGEST_HEAT_MAP = 5_000
_COLUMNS = (
    Column("runs", "number"),
    Column("code", is_code=True),
    Column("name"),
    Column("where", "quiet"),
)


def explanation_text(source: str, parts: Sequence[Part]) -> str:
    """Each part stays in its own column. On a long line the columns start again from the left."""
    rows, position, column = [], 0, 0
    for span, depth, meaning, _ in parts:
        _, newline, passed = source[position : span.start].rpartition("\n")
        column = ((0 if newline else column) + display_width(printable(passed))) % WIDEST_COLUMN
        position = span.start
        text = printable(shortened([span.of(source)], WIDEST_COLUMN))
        rows.append([" " * column + text, "  " * min(depth, MOST_INDENTS) + printable(meaning)])
    return "\n".join(text_table(rows))


def explanation_view(source: str, parts: Sequence[Part]) -> View:
    return plain_view(explanation_text(source, parts) or "There is no code to explain.")


def profile_view(source: str, start: int, counts: Counter[Span], parts: Sequence[Part]) -> View:
    caption = f"Profile: {counted(counts.total(), 'step')}"
    names = {part.span: part.name for part in parts}
    rows = []
    for span, runs in counts.most_common(BUSIEST):
        where = "line {}, column {}".format(*line_and_column(source, span.start))
        text = printable(shortened([span.of(source)], 24))
        rows.append(TableRow([f"{runs:,}", text, printable(names[span]), where]))
    html = tag("b", caption) + tag("pre", _heat_map(source, start, counts))
    html += quiet("Redder code ran more often, and faded code never. Point at it for its count.")
    return View(table(caption, _COLUMNS, rows).text, html + table("Busiest", _COLUMNS, rows).html)


def _heat_map(source: str, start: int, counts: Counter[Span]) -> str:
    most, end = max(counts.values(), default=0), start + LONGEST_HEAT_MAP
    pieces, position = [], start
    for span, runs in sorted(counts.items()):
        if span.end > end:
            break
        level = ceil(HEAT_LEVELS * sqrt(runs / most)) if runs else 0
        opening = f'<span class="heat{level}" title="{counted(runs, "run")}">'
        pieces += [
            escape(source[position : span.start]),
            opening,
            escape(span.of(source)),
            "</span>",
        ]
        position = span.end
    return "".join(pieces) + escape(source[position:end]) + "…" * (len(source) > end)
