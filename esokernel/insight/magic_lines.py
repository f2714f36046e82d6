"""Tells a cell's magics from its code. `%` is also an instruction, so only known names count.

A cell's head is its leading magics, with the comments and blank lines above and between them.
"""

import re
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from esokernel.engine.dialects.comment import dialect_comment, find_dialect_comment
from esokernel.engine.errors import InvalidSyntax, closest
from esokernel.engine.language import Language
from esokernel.engine.source import Span

# In the order in which help lists them.
MAGIC_NAMES = (
    *("help", "input", "undo", "reset", "trace", "explain", "test", "check", "find"),
    *("profile", "golf", "link", "load", "save", "dialect", "stack", "limit", "replay"),
)
# What follows one of these on its line is code, and not an argument.
TAKING_CODE = ("trace", "explain", "profile", "golf")
TAKING_ARGUMENTS = tuple(name for name in MAGIC_NAMES if name not in TAKING_CODE)
CASE_MAGICS = ("test", "check")

MAGIC_PATTERN = (
    rf"%(?:({'|'.join(TAKING_CODE)})(?!\S)|({'|'.join(TAKING_ARGUMENTS)})(?!\S)([^\r\n]*))"
)
_MAGIC = re.compile(MAGIC_PATTERN)
_SPACE = re.compile(r"\s*")


class MagicLine(NamedTuple):
    name: str
    argument: str
    span: Span


def comment_pattern(language: Language) -> str:
    """Matches one whole comment, in Python and in JavaScript."""
    rules = language.grammar.states["root"]
    return "|".join(r.pattern for r in rules if r.kind == "comment" and not r.enters) or "(?!)"


def is_blank(code: str, language: Language) -> bool:
    """Whether it has nothing but comments and white space."""
    return bool(re.fullmatch(rf"(?>\s+|{comment_pattern(language)})*+", code))


def _before_code(source: str, language: Language) -> Iterator[MagicLine | Span]:
    """Each magic, and the span of each comment. link.js and colours.js scan in the same way."""
    comment = re.compile(comment_pattern(language))
    position = 0
    while space := _SPACE.match(source, position):
        if match := _MAGIC.match(source, space.end()):
            yield MagicLine(match[1] or match[2], (match[3] or "")[1:], Span(*match.span()))
        elif (match := comment.match(source, space.end())) and match[0]:
            yield Span(*match.span())
        else:
            return
        position = match.end()


def leading_magics(source: str, language: Language) -> list[MagicLine]:
    return [item for item in _before_code(source, language) if isinstance(item, MagicLine)]


def split_limit(argument: str) -> tuple[str, str]:
    """The name and the number after %limit, with spaces or = between. Either may be empty."""
    name, _, number = " ".join(argument.replace("=", " ").split()).partition(" ")
    return name, number


def code_start(source: str, language: Language) -> int:
    """Where the head ends. A comment below the last magic belongs to the code."""
    magics = leading_magics(source, language)
    return _past_line_end(source, magics[-1].span.end) if magics else 0


def _past_line_end(source: str, position: int) -> int:
    gap = re.compile(r"[^\S\n]*\n?").match(source, position)
    return gap.end() if gap else position


def magic_may_follow(lines: str, language: Language) -> bool:
    """Whether a magic would count on the line below these."""
    magics = leading_magics(f"{lines}\n%undo", language)
    return bool(magics) and magics[-1].span.start > len(lines)


def stated_dialect(source: str, language: Language) -> str | None:
    """By a comment in the cell's head, or on its code's first line. Raises InvalidSyntax."""
    start = code_start(source, language)
    comments = [item.start for item in _before_code(source[:start], language) if type(item) is Span]
    found = (find_dialect_comment(language, source, place) for place in (*comments, start))
    return next((comment.dialect for comment in found if comment), None)


def head_without(source: str, language: Language, names: Container[str]) -> str:
    """The cell's head as it was typed, but for those magics. Code can follow it directly."""
    pieces, position = [], 0
    for name, _, span in leading_magics(source, language):
        if name in names:
            pieces.append(source[position : span.start].rstrip(" \t"))
            shares_line = pieces[-1][-1:] not in ("", "\n")
            position = span.end if shares_line else _past_line_end(source, span.end)
    head = "".join([*pieces, source[position : code_start(source, language)]]).strip("\n")
    return f"{head}\n" if head.strip() else ""


def with_files_loaded(source: str, language: Language, texts: Sequence[str]) -> tuple[str, int]:
    """The cell with those texts in place of its %load lines, and where its code then starts."""
    start = code_start(source, language)
    head = head_without(source, language, ["load"])
    code = "\n".join([*texts, *filter(None, [source[start:]])])
    dialect = stated_dialect(source[:start] + "\n" + code, language)
    # With the last magic gone, a comment states the dialect only from the first line.
    if dialect and not stated_dialect(head + code, language):
        head = f"{dialect_comment(language, dialect)}\n{head}"
    return head + code, len(head)


def magic_at_fault(source: str, error: InvalidSyntax) -> tuple[str, Span] | None:
    """A line that fails to parse, and starts like a magic, was most likely meant as that one."""
    start = source.rfind("\n", 0, error.span.start if error.span else 0) + 1
    word = re.compile(r"\s*(%%?([A-Za-z]{2,}))(?!\S)").match(source, start)
    name = closest(word[2], MAGIC_NAMES) if word else None
    return (name, Span(*word.span(1))) if word and name else None
