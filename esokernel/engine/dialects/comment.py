"""A comment on a program's first line can state its dialect: `~ dialect: original`."""

import re
from typing import NamedTuple

from esokernel.engine.errors import InvalidSyntax, closest
from esokernel.engine.language import Language
from esokernel.engine.source import Span


class DialectComment(NamedTuple):
    dialect: str
    span: Span


def find_dialect_comment(language: Language, source: str, start: int = 0) -> DialectComment | None:
    """Raises InvalidSyntax for a slip in the name, which would else run in the wrong dialect."""
    if not language.grammar.comment or ":" not in source:
        return None
    opening = re.escape(language.grammar.comment[0])
    pattern = re.compile(rf"\s*({opening}[^\S\n]*dialect[^\S\n]*:[^\S\n]*(\w+))", re.IGNORECASE)
    if not (match := pattern.match(source, start)):
        return None
    dialect = (
        closest(match[2], language.dialects) if match[2] not in language.dialects else match[2]
    )
    if dialect and dialect != match[2].lower():
        error = InvalidSyntax(
            f"there is no dialect called {match[2]}",
            Span(*match.span(2)),
            f"Did you mean {dialect}?",
        )
        error.source = source
        raise error
    return DialectComment(dialect, Span(*match.span(1))) if dialect else None


def dialect_comment(language: Language, dialect: str) -> str | None:
    """The line that states a dialect, or None in a language without comments."""
    if not language.grammar.comment:
        return None
    opening, *closing = language.grammar.comment
    return " ".join([opening, f"dialect: {dialect}", *closing])
