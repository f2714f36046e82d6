"""Parses half-written code, with a marker instruction where the cursor is.

The marker goes into the text, so the language's own parser decides which block the cursor is in.
Whole code takes one parse. Code that has to be mended first takes more.
"""

from collections import deque
from copy import copy
from typing import NamedTuple

from esokernel.engine.bytecode.lowering import lower
from esokernel.engine.errors import InvalidSyntax, ProgramError
from esokernel.engine.grammar import CURSOR_MARK, Grammar, Token
from esokernel.engine.instructions import Example, Instruction
from esokernel.engine.nodes import Block
from esokernel.engine.source import Span
from esokernel.session import Session

MARKER = Instruction(
    glyph=CURSOR_MARK, name="cursor", effect="--", help="", example=Example("", ""), group="",
    style="stack", function=lambda: (), operands=0, results=0,
)  # fmt: skip


class Marked(NamedTuple):
    block: Block
    marker: Span  # with the white space round it
    is_last: bool = False  # the code needed no mending, and none of it comes after the marker

    def unmarked(self, span: Span) -> Span:
        """The same place in the text as it was written."""
        shift = self.marker.end - self.marker.start
        start, end = (offset - shift * (offset >= self.marker.end) for offset in span)
        return Span(start, end)


def marked(session: Session, source: str, start: int, cursor: int, deadline: float) -> Marked:
    """Raises ProgramError, for a fault before the cursor or when the time is up."""
    grammar, reader = session.language.grammar, copy(session)
    instructions = {**session.instructions, MARKER.glyph: MARKER}
    reader.language = session.language._replace(dialects={session.dialect: instructions})
    gap = "\n" if grammar.line_based else " "

    def with_marker(text: str, point: int) -> Marked | None:
        piece = gap + MARKER.glyph + gap
        text = text[:point] + piece + text[point:]
        try:
            block = reader.parse(text, Span(start, len(text)), deadline)
        except InvalidSyntax:
            return None
        markers = sum(step.instruction is MARKER for step in lower(block))
        return Marked(block, Span(point, point + len(piece))) if markers == 1 else None

    text, point = _with_quote_closed(grammar, source, start, _point(grammar, source, start, cursor))
    if result := with_marker(text, point):
        rest = grammar.tokens(text, Span(point, len(text)))
        return result._replace(is_last=all(token.kind in ("space", "comment") for token in rest))
    text, block = _mended(session, text, start, point, deadline)
    point = max([point, *(step.span.end for step in lower(block) if step.span.start < point)])
    while not (result := with_marker(text, point)):  # some marks, as in &{~, must stay together
        if not (following := next(grammar.tokens(text, Span(point, len(text))), None)):
            raise ProgramError("there is no stack to show at this place")
        point = following.span.end
    return result


def _mended(
    session: Session, text: str, start: int, point: int, deadline: float
) -> tuple[str, Block]:
    """Closes what is open, and cuts off a fault after the cursor, which need not be right yet."""
    written, first_fault = len(text), None
    while True:
        try:
            return text, session.parse(text, Span(start, len(text)), deadline)
        except InvalidSyntax as error:
            first_fault = first_fault or error
            at = error.span.start if error.span else start
            if ending := _ending(session, text, error):
                text += ending
            elif point <= at < written:
                text, written, first_fault = text[:at], at, None
            else:
                raise (error if at < point else first_fault) from None


def _ending(session: Session, text: str, error: InvalidSyntax) -> str:
    """If the parser does not say what closes a block, it is the end of the instruction's usage."""
    opener = error.incomplete and error.span and session.instructions.get(error.span.of(text))
    return error.ending or (opener.tail[-1:] if opener else "")


def _point(grammar: Grammar, source: str, start: int, cursor: int) -> int:
    """A cursor inside a word counts as after it, and one inside a comment as before it."""
    cursor = max(cursor, start)
    if grammar.line_based:
        line_start = max(source.rfind("\n", 0, cursor) + 1, start)
        is_before_line = not source[line_start:cursor].strip()
        return line_start if is_before_line else (source + "\n").index("\n", cursor)
    for token in grammar.tokens(source, Span(start, len(source))):
        if token.span.start < cursor <= token.span.end:
            if token.kind == "comment":
                return token.span.start
            is_open = token.span.end == len(source) and _is_open(grammar, token)
            return cursor if token.kind == "space" or is_open else token.span.end
    return cursor


def _is_open(grammar: Grammar, token: Token) -> bool:
    """Whether a string or a comment would swallow the next line too."""
    again = next(grammar.tokens(token.text + "\n"))
    return token.kind in ("string", "comment") and again.text != token.text


def _with_quote_closed(grammar: Grammar, source: str, start: int, point: int) -> tuple[str, int]:
    """A string that is never closed ends at the cursor, or goes if it starts after it."""
    last = deque(grammar.tokens(source + "\n", Span(start, len(source) + 1)), maxlen=1)[0]
    if last.kind not in ("string", "comment"):
        return source, point
    if last.span.start >= point:
        return source[: last.span.start], point
    return source[:point] + last.text[0], point + 1
