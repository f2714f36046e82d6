"""Explanations, profiles and Code Golf posts."""

import re
from collections import Counter
from collections.abc import Sequence
from html import escape
from math import ceil, sqrt

from esokernel.engine.errors import counted
from esokernel.engine.printing import shortened
from esokernel.engine.source import Span, display_width, line_and_column, printable
from esokernel.insight.explain import Part
from esokernel.insight.golf import size_of
from esokernel.views.markup import View, code, html_table, plain_view, quiet, tag, text_table

WIDEST_COLUMN = 48
MOST_INDENTS = 20
BUSIEST = 8
HEAT_LEVELS = 4
LONGEST_HEAT_MAP = 5_000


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
    headings = ["runs", "code", "name", "where"]
    lines, rows = [headings], []
    for span, runs in counts.most_common(BUSIEST):
        where = "line {}, column {}".format(*line_and_column(source, span.start))
        text, name = printable(shortened([span.of(source)], 24)), printable(names[span])
        lines.append([f"{runs:,}", text, name, where])
        cells = [tag("td", code(text)), tag("td", escape(name)), tag("td", where, "quiet")]
        rows.append(tag("tr", tag("td", f"{runs:,}", "number") + "".join(cells)))
    html = tag("b", caption) + tag("pre", _heat_map(source, start, counts))
    html += quiet("Redder code ran more often, and faded code never. Point at it for its count.")
    html += html_table("Busiest", headings, rows, numbers="runs")
    return View("\n".join([caption, *text_table(lines, right=[0])]), html)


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


def _fenced(text: str) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}\n{text}\n{fence}"


def _size_text(source: str) -> str:
    size = size_of(source)
    return f"{counted(size.bytes, 'byte')} in UTF-8, {counted(size.characters, 'character')}"


def golf_view(title: str, source: str, short: str, parts: Sequence[Part]) -> View:
    heading = f"# {title}, {counted(size_of(source).bytes, 'byte')}"
    explanation = _fenced(explanation_text(source, parts))
    sections = [
        ("A post to paste:", f"{heading}\n\n{_fenced(source)}\n\n## Explanation\n\n{explanation}")
    ]
    if short != source:
        sections.insert(0, (f"Without needless spaces and comments, {_size_text(short)}:", short))
    text = [_size_text(source), *(f"{label}\n\n{body}" for label, body in sections)]
    html = [tag("p", label) + plain_view(body).html for label, body in sections]
    return View("\n\n".join(text), tag("b", _size_text(source)) + "".join(html))
