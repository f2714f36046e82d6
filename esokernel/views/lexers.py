"""Pygments lexers, made from the same grammars that the parsers use."""

from collections.abc import Iterator
from typing import Any

from pygments import token
from pygments.lexer import Lexer

from esokernel.engine.language import Language
from esokernel.engine.source import Span
from esokernel.insight.magic_lines import leading_magics
from esokernel.languages import BUILT_IN, find_language

_TOKEN_TYPES = {
    "space": token.Whitespace,
    "comment": token.Comment,
    "number": token.Number,
    "string": token.String,
    "name": token.Name.Variable,
    "label": token.Name.Label,
    "punctuation": token.Keyword,
    "unknown": token.Error,
    "operator": token.Operator,
    "function": token.Name.Builtin,
    "stack": token.Name.Function,
    "control": token.Keyword,
    "io": token.Keyword.Pseudo,
}


def lexer_for(language: Language) -> type[Lexer]:
    styles = {glyph: i.style for glyph, i in language.dialects["manual"].items()}

    def code_tokens(text: str, between: Span) -> Iterator[tuple[int, Any, str]]:
        for kind, piece, span in language.grammar.tokens(text, between):
            style = styles.get(piece, "unknown") if kind == "instruction" else kind
            yield span.start, _TOKEN_TYPES[style], piece

    def get_tokens_unprocessed(self: Lexer, text: str) -> Iterator[tuple[int, Any, str]]:
        start = 0
        for _, _, span in leading_magics(text, language):
            yield from code_tokens(text, Span(start, span.start))
            yield span.start, token.Comment.Preproc, span.of(text)
            start = span.end
        yield from code_tokens(text, Span(start, len(text)))

    attributes = {
        "name": language.title,
        "aliases": [language.name],
        "filenames": [f"*{language.extension}"],
        "mimetypes": [language.mime_type],
        "get_tokens_unprocessed": get_tokens_unprocessed,
    }
    return type(f"{language.name.title()}Lexer", (Lexer,), attributes)


def __getattr__(name: str) -> type[Lexer]:
    """The entry points: each built-in language's lexer goes by the language's name."""
    if name not in BUILT_IN:
        raise AttributeError(name)
    return lexer_for(find_language(name))
