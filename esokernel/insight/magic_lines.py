"""Tells a cell's magics from its code. `%` is also an instruction, so only known names count."""

import re
from typing import NamedTuple

from esokernel.engine.source import Span

# What follows one of these on its line is code, and not an argument.
TAKING_CODE = ("trace", "explain", "profile", "golf")
TAKING_ARGUMENTS = ("help", "input", "undo", "reset", "dialect", "load", "stack", "limit", "replay")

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
