"""Token rules. The parsers, Pygments and the browser's editor all read the same ones.

So patterns keep to what Python and JavaScript share, and never look behind.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, NamedTuple, TypeAlias

from esokernel.engine.errors import InvalidSyntax
from esokernel.engine.limits import budget
from esokernel.engine.source import Span

TokenKind: TypeAlias = Literal[
    "space", "comment", "number", "string", "name", "label", "punctuation", "instruction", "unknown"
]
BYTES_A_TOKEN = 400  # with its node and its step
# Stands for the cursor in a preview, in any language. Unicode keeps it out of real text.
CURSOR_MARK = "\ufdd0"
CURLY_QUOTES = "\u2018\u2019\u201c\u201d\u201e"


class Rule(NamedTuple):
    kind: TokenKind
    pattern: str
    enters: str | None = None
    leaves: bool = False


class Token(NamedTuple):
    kind: TokenKind
    text: str
    span: Span


SPACE = Rule("space", r"\s+")
_UNKNOWN = Rule("unknown", r"[\s\S]")


class Grammar:
    """Rules by state, starting in "root". The first rule that matches wins."""

    def __init__(
        self,
        states: Mapping[str, Sequence[Rule]],
        comment: tuple[str, ...] = (),
        line_based: bool = False,
    ) -> None:
        self.states = {state: (*rules, _UNKNOWN) for state, rules in states.items()}
        self.comment = comment  # what opens one and, unless the line's end does, what closes it
        self.line_based = line_based
        self._patterns = {
            state: re.compile("|".join(f"({rule.pattern})" for rule in rules))
            for state, rules in self.states.items()
        }

    def tokens(self, source: str, span: Span | None = None) -> Iterator[Token]:
        position, end = span or (0, len(source))
        states = ["root"]
        while match := self._patterns[states[-1]].match(source, position, end):
            rule = self.states[states[-1]][(match.lastindex or 1) - 1]
            start, position = position, match.end()
            yield Token(rule.kind, match[0], Span(start, position))
            if rule.leaves:
                states.pop()
            if rule.enters:
                states.append(rule.enters)

    def code_tokens(self, source: str, span: Span) -> Iterator[Token]:
        """The tokens for a parser: no white space, and an error for an unknown character."""
        account = budget()
        for token in self.tokens(source, span):
            if token.kind == "unknown":
                if token.text != CURSOR_MARK:
                    raise unknown_token(token)
                token = token._replace(kind="instruction")
            if token.kind != "space":
                account.check_time()
                account.charge(BYTES_A_TOKEN)
                yield token


def unknown_token(token: Token, hint: str = "") -> InvalidSyntax:
    if token.text in CURLY_QUOTES:
        straight = "'" if token.text in CURLY_QUOTES[:2] else '"'
        hint = f"Word processors put these in. Type the straight quote {straight} instead."
        return InvalidSyntax(f"{token.text} is a curly quote", token.span, hint)
    shown = token.text if token.text.isprintable() else f"the character U+{ord(token.text):04X}"
    return InvalidSyntax(f"{shown} is not an instruction", token.span, hint)


def check_nesting(depth: int, span: Span) -> None:
    limits = budget().limits
    if depth > limits.nesting:
        raise limits.exceeded("nesting", span)
