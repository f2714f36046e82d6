"""Tells a cell's magics from its code. `%` is also an instruction, so only known names count."""

import re
from typing import NamedTuple

from esokernel.engine.errors import InvalidSyntax, closest
from esokernel.engine.source import Span

# In the order in which help lists them.
MAGIC_NAMES = (
    *("help", "input", "undo", "reset", "trace", "explain", "test", "check", "find"),
    *("profile", "golf", "link", "load", "save", "dialect", "stack", "limit", "replay"),
)
# What follows one of these on its line is code, and not an argument.
TAKING_CODE = ("trace", "explain", "profile", "golf")
TAKING_ARGUMENTS = tuple(name for name in MAGIC_NAMES if name not in TAKING_CODE)

MAGIC_PATTERN = (
    rf"%(?:({'|'.join(TAKING_CODE)})(?!\S)|({'|'.join(TAKING_ARGUMENTS)})(?!\S)([^\r\n]*))"
)
_MAGIC = re.compile(rf"\s*({MAGIC_PATTERN})")


class MagicLine(NamedTuple):
    name: str
    argument: str
    span: Span


def leading_magics(source: str) -> list[MagicLine]:
    magics, position = [], 0
    while match := _MAGIC.match(source, position):
        magics.append(MagicLine(match[2] or match[3], (match[4] or "")[1:], Span(*match.span(1))))
        position = match.end()
    return magics


def code_start(source: str) -> int:
    magics = leading_magics(source)
    if not magics:
        return 0
    end = magics[-1].span.end
    gap = re.compile(r"[^\S\n]*\n?").match(source, end)
    return gap.end() if gap else end


def magic_at_fault(source: str, error: InvalidSyntax) -> tuple[str, Span] | None:
    """A line that fails to parse, and starts like a magic, was most likely meant as that one."""
    start = source.rfind("\n", 0, error.span.start if error.span else 0) + 1
    word = re.compile(r"\s*(%%?([A-Za-z]{2,}))(?!\S)").match(source, start)
    name = closest(word[2], MAGIC_NAMES) if word else None
    return (name, Span(*word.span(1))) if word and name else None
