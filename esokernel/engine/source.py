"""Places in a program's text."""

from typing import NamedTuple

EXCERPT_WIDTH = 76


class Span(NamedTuple):
    """The characters from `start` up to, but without, `end`."""

    start: int
    end: int

    def of(self, source: str) -> str:
        return source[self.start : self.end]


def line_and_column(source: str, offset: int) -> tuple[int, int]:
    """Both count from 1."""
    return source.count("\n", 0, offset) + 1, offset - source.rfind("\n", 0, offset)


def place_in(source: str, offset: int) -> str:
    return "line {}, column {}".format(*line_and_column(source, offset))


def with_plain_newlines(text: str) -> str:
    """A line's end is one character, whichever system the text comes from."""
    return text.replace("\r\n", "\n").replace("\r", "\n")


def line_spans(source: str, start: int = 0) -> list[Span]:
    spans = []
    for line in source[start:].split("\n"):
        spans.append(Span(start, start + len(line)))
        start += len(line) + 1
    return spans


def printable(text: str) -> str:
    """Replace what a screen cannot show, one character for one, so that columns still line up."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else " " if c.isspace() else "\ufffd" for c in text)


def clipped(text: str, room: int) -> str:
    """Printable, and of no more than `room` characters."""
    return printable(text if len(text) <= room else text[: room - 1] + "…")


def display_width(text: str) -> int:
    if text.isascii():
        return len(text)
    from unicodedata import combining, east_asian_width

    return sum(0 if combining(c) else 2 if east_asian_width(c) in "WF" else 1 for c in text)


def underline(source: str, span: Span) -> tuple[str, str]:
    """The line that a span starts in, cut to fit a screen, and the carets to put beneath it."""
    line_start = source.rfind("\n", 0, span.start) + 1
    line_end = source.find("\n", span.start)
    if line_end < 0:
        line_end = len(source)
    start = max(line_start, min(span.start - EXCERPT_WIDTH // 2, line_end - EXCERPT_WIDTH))
    end = min(line_end, start + EXCERPT_WIDTH)
    before = ("…" if start > line_start else "") + printable(source[start : span.start])
    marked = printable(source[span.start : min(span.end, end)])
    after = printable(source[min(span.end, end) : end]) + ("…" if end < line_end else "")
    carets = " " * display_width(before) + "^" * max(1, display_width(marked))
    return (before + marked + after).rstrip(), carets
