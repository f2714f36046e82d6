"""A profile: a heat map of the code, and a table of its busiest instructions."""

from collections import Counter
from collections.abc import Sequence
from html import escape
from math import ceil, sqrt

from esokernel.engine.errors import counted
from esokernel.engine.source import Span, clipped, place_in, printable
from esokernel.insight.explain import Part
from esokernel.views.markup import View, quiet, tag
from esokernel.views.tables import Column, TableRow, table

BUSIEST = 8
HEAT_LEVELS = 4
LONGEST_HEAT_MAP = 5_000
_COLUMNS = (
    Column("runs", "number"),
    Column("code", is_code=True),
    Column("name"),
    Column("where", "quiet"),
)


def profile_view(source: str, start: int, counts: Counter[Span], parts: Sequence[Part]) -> View:
    caption = f"Profile: {counted(counts.total(), 'step')}"
    names = {part.span: part.name for part in parts}
    rows = []
    for span, runs in counts.most_common(BUSIEST):
        where = place_in(source, span.start)
        text = clipped(span.of(source), 24)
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
        pieces.append(escape(source[position : span.start]))
        pieces.append(f"{opening}{escape(span.of(source))}</span>")
        position = span.end
    return "".join(pieces) + escape(source[position:end]) + "…" * (len(source) > end)
