"""An explanation as `%explain` shows it: the code, its meanings, and the stack as formulas."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape
from itertools import zip_longest

from esokernel.engine.source import clipped, display_width, printable
from esokernel.insight.formulas.explanation import Explanation, Line
from esokernel.views.markup import View, code, plain_view, style_sheet, tag, text_table
from esokernel.views.tables import Column, Field, TableRow, table

WIDTH = 80
MOST_STAGGER = 12  # columns that a part may stand from the left
LONGEST_CODE = 20
WIDEST_STACK = 30
MOST_INDENTS = 4
COLUMNS = (Column("code", is_code=True), Column("meaning"), Column("stack afterwards, top last"))


def explanation_view(source: str, explanations: Sequence[Explanation]) -> View:
    if not (shown := [each for each in explanations if each.lines]):
        return plain_view("There is no code to explain.")
    text = "\n\n".join("\n".join(_text(source, each)) for each in shown)
    style = tag("style", style_sheet("explanation.css"))
    return View(text, style + "".join(_html(source, each) for each in shown))


def _codes(source: str, lines: Sequence[Line]) -> Iterator[str]:
    """Each part stays in its own column, until the columns start again from the left."""
    position, column = lines[0].part.span.start, 0
    for span in (line.part.span for line in lines):
        _, newline, passed = source[position : span.start].rpartition("\n")
        text = _cut(clipped(span.of(source), LONGEST_CODE), LONGEST_CODE)
        column = (0 if newline else column) + display_width(printable(passed))
        if column >= MOST_STAGGER or column + display_width(text) > LONGEST_CODE:
            column = 0
        position = span.start
        yield " " * column + text


def _cut(text: str, width: int) -> str:
    while display_width(text) > width:
        text = text[:-2] + "…"
    return text


def _wrapped(pieces: Iterable[str], gap: str, width: int, indent: str = "") -> list[str]:
    """Lines that break between the pieces, or else inside one that is too wide by itself."""
    lines, room = [""], width - len(indent)
    for piece in pieces:
        if lines[-1] and display_width(lines[-1] + gap + piece) > room:
            lines.append("")
        elif lines[-1]:
            lines[-1] += gap
        for character in piece:
            if display_width(lines[-1] + character) > room:
                lines.append("")
            lines[-1] += character
    return [indent + line for line in lines]


def _stack(line: Line) -> Sequence[str]:
    return line.stack or [line.no_stack]


def _text(source: str, explanation: Explanation) -> Iterator[str]:
    lines, codes = explanation.lines, list(_codes(source, explanation.lines))
    for heading in filter(None, [explanation.effect, *explanation.definitions]):
        yield from _wrapped(heading.split(" "), " ", WIDTH)
    margin = max(map(display_width, codes)) + 2
    widest = min(max(display_width("  ".join(_stack(line))) for line in lines), WIDEST_STACK)
    rows, remarks = list[Sequence[str]](), {}
    for text, line in zip(codes, lines, strict=True):
        indent = "  " * min(line.part.depth, MOST_INDENTS)
        words = printable(line.part.meaning).split(" ")
        meaning = _wrapped(words, " ", WIDTH - margin - widest - 2, indent)
        rows += zip_longest([text], meaning, _wrapped(_stack(line), "  ", widest), fillvalue="")
        remarks[len(rows) - 1] = [
            wrapped
            for remark in (*line.formulas, *line.warnings)
            for wrapped in _wrapped(remark.split(" "), " ", WIDTH, " " * margin + indent + "| ")
        ]
    for index, text in enumerate(text_table(rows)):
        yield from (text, *remarks.get(index, ()))


def _html(source: str, explanation: Explanation) -> str:
    rows = []
    for text, line in zip(_codes(source, explanation.lines), explanation.lines, strict=True):
        meaning = escape(printable(line.part.meaning))
        meaning += "".join(tag("p", code(formula)) for formula in line.formulas)
        meaning += "".join(tag("p", tag("span", escape(w)), "warning") for w in line.warnings)
        stack = "&thinsp; ".join(map(code, line.stack)) or tag("span", line.no_stack, "quiet")
        depth = f"depth{min(line.part.depth, MOST_INDENTS)}"
        rows.append(TableRow([text, Field("", meaning, depth), Field("", stack)]))
    heading = tag("p", tag("b", code(explanation.effect)), "effect") if explanation.effect else ""
    heading += "".join(tag("p", code(definition)) for definition in explanation.definitions)
    return tag("div", heading + table("", COLUMNS, rows).html, "explanation")
