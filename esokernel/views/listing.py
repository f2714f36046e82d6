"""A program's source in its syntax colours, with one instruction lit."""

from array import array
from bisect import bisect_right
from html import escape

from esokernel.engine.language import Language
from esokernel.engine.source import Span
from esokernel.views.markup import tag

CHARACTERS_AROUND = 2_500  # on each side of the instruction
_UNCOLOURED = ("space", "name", "unknown")


class Listing:
    """Of the source from `start` on."""

    def __init__(self, language: Language, source: str, start: int = 0) -> None:
        self._source, self._start = source, start
        self._glyph_styles = {g: i.style for g, i in language.dialects["manual"].items()}
        self._tokens = language.grammar.tokens(source, Span(start, len(source)))
        self._ends = array("L")  # of the tokens that have been needed so far
        self._styles: list[str] = []

    def html(self, lit: Span | None, css_class: str = "") -> str:
        start, end = lit or (self._start, self._start)
        end = min(end, start + CHARACTERS_AROUND)
        first = max(self._start, start - CHARACTERS_AROUND)
        last = min(len(self._source), end + CHARACTERS_AROUND)
        mark = tag("mark", escape(self._source[start:end]), css_class) if end > start else ""
        before = "…" * (first > self._start) + self._coloured(first, start)
        after = self._coloured(end, last) + "…" * (last < len(self._source))
        return f'<pre class="listing" tabindex="0">{before}{mark}{after}</pre>'  # it may scroll

    def _coloured(self, start: int, end: int) -> str:
        self._read_up_to(end)
        pieces, index = [], bisect_right(self._ends, start)
        while start < end:
            stop, style = min(self._ends[index], end), self._styles[index]
            text = escape(self._source[start:stop])
            pieces.append(text if style in _UNCOLOURED else tag("span", text, f"as-{style}"))
            start, index = stop, index + 1
        return "".join(pieces)

    def _read_up_to(self, end: int) -> None:
        while (self._ends[-1] if self._ends else self._start) < end:
            kind, text, span = next(self._tokens)
            self._ends.append(span.end)
            is_glyph = kind == "instruction"
            self._styles.append(self._glyph_styles.get(text, "unknown") if is_glyph else kind)
