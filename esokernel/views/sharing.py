"""Code Golf posts and links."""

import re
from collections.abc import Sequence
from html import escape

from esokernel.engine.errors import counted
from esokernel.engine.printing import shortened
from esokernel.engine.source import display_width, printable
from esokernel.insight.cases import Case, as_one_line
from esokernel.insight.explain import Part
from esokernel.insight.golf import Entry, size_of
from esokernel.views.markup import View, plain_view, tag, text_table

WIDEST_COLUMN = 48
MOST_INDENTS = 20


def staircase(source: str, parts: Sequence[Part]) -> str:
    """Each part stays in its own column. On a long line the columns start again from the left."""
    rows, position, column = [], 0, 0
    for part in parts:
        span = part.span
        _, newline, passed = source[position : span.start].rpartition("\n")
        column = ((0 if newline else column) + display_width(printable(passed))) % WIDEST_COLUMN
        position = span.start
        text = printable(shortened([span.of(source)], WIDEST_COLUMN))
        rows.append(
            [" " * column + text, "  " * min(part.depth, MOST_INDENTS) + printable(part.meaning)]
        )
    return "\n".join(text_table(rows))


def _fenced(text: str) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}\n{text}\n{fence}"


def size_text(source: str) -> str:
    size = size_of(source)
    return f"{counted(size.bytes, 'byte')} in UTF-8, {counted(size.characters, 'character')}"


def _post(entry: Entry, cases: Sequence[Case]) -> str:
    dialect = f" (`{entry.dialect}` dialect)" if entry.dialect else ""
    blocks = [
        f"# {entry.title}{dialect}, {counted(size_of(entry.short).bytes, 'byte')}",
        _fenced(entry.short),
        "## Explanation",
        _fenced(staircase(entry.short, entry.parts)),
    ]
    for kind, heading in (("test", "input => output"), ("check", "code before => code after")):
        lines = [
            f"{as_one_line(case.given)} => {as_one_line(case.wanted)}"
            for case in cases
            if case.kind == kind
        ]
        blocks += [f"## Test cases: {heading}", _fenced("\n".join(lines))] if lines else []
    return "\n\n".join(blocks + ([f"[Try it online]({entry.link})"] if entry.link else []))


def golf_view(entry: Entry, cases: Sequence[Case] = ()) -> View:
    sections = [("A post to paste:", _post(entry, cases))]
    if entry.short != entry.code:
        label = f"Without needless spaces and comments, {size_text(entry.short)}:"
        sections.insert(0, (label, entry.short))
    text = [size_text(entry.code), *(f"{label}\n\n{body}" for label, body in sections)]
    html = [tag("p", label) + plain_view(body).html for label, body in sections]
    return View("\n\n".join(text), tag("b", size_text(entry.code)) + "".join(html))


def link_view(link: str) -> View:
    anchor = f'<a href="{escape(link)}" target="_blank" rel="noopener">Try it online</a>'
    return View(link, tag("p", anchor) + tag("pre", escape(link)))
