"""Reads Milky Way's literals, which are in Python's notation but are never given to Python."""

import re
from collections.abc import Iterator
from contextlib import suppress

from esokernel.engine.errors import InvalidSyntax
from esokernel.engine.grammar import CURLY_QUOTES, Token, unknown_token
from esokernel.engine.nodes import Push
from esokernel.engine.source import Span
from esokernel.engine.values import Value, make_list, make_tuple
from esokernel.languages.milkyway.values import checked, read_integer

_ESCAPE = re.compile(r"\\(?:[0-7]{1,3}|x.{0,2}|u.{0,4}|U.{0,8}|N(?:\{[^}]*\})?|[\\'\"abfnrtv\n])")
_CLOSING = {"[": "]", "(": ")"}


def read_string(token: Token) -> str:
    quote, body = token.text[0], token.text[1:-1]
    backslashes = len(body) - len(body.rstrip("\\"))
    if len(token.text) < 2 or token.text[-1] != quote or backslashes % 2:
        raise InvalidSyntax("this string is never closed", token.span, f"End it with {quote}", True)

    def unescape(match: re.Match[str]) -> str:
        if match[0][1] in "01234567":
            return chr(int(match[0][1:], 8))
        with suppress(UnicodeError):
            return match[0].encode("ascii").decode("unicode_escape")
        span = Span(*(token.span.start + 1 + offset for offset in match.span()))
        raise InvalidSyntax(f"{match[0]} is not an escape", span, "Write \\\\ for a backslash.")

    return _ESCAPE.sub(unescape, body)


def read_number(token: Token) -> Value:
    text = "".join(token.text.split())
    with suppress(ValueError):
        if re.match("[-+]?0[xob]", text, re.IGNORECASE):
            return checked(int(text, 0))
        integer = read_integer(text)
        return float(text) if integer is None else integer
    raise InvalidSyntax(f"{token.text[:40]} is not a number", token.span)


class _OpenSequence:
    def __init__(self, opening: Token) -> None:
        self.opening = opening
        self.items: list[Value] = []
        self.commas = 0

    def close(self, closing: Token) -> Value:
        expected = _CLOSING[self.opening.text]
        if closing.text != expected:
            message = f"{closing.text} cannot close {self.opening.text}"
            raise InvalidSyntax(message, closing.span, f"Did you mean {expected}?")
        if expected == "]":
            return make_list(self.items)
        return self.items[0] if self.items and not self.commas else make_tuple(self.items)


def read_sequence(opening: Token, tokens: Iterator[Token]) -> Push:
    """Takes the tokens up to the bracket that closes `opening`."""
    enclosing = [_OpenSequence(opening)]
    for token in tokens:
        current = enclosing[-1]
        after_item = len(current.items) > current.commas
        if token.kind == "comment":
            continue
        if token.text in ("]", ")"):
            value = enclosing.pop().close(token)
            if not enclosing:
                return Push(Span(opening.span.start, token.span.end), value)
            enclosing[-1].items.append(value)
        elif token.text == "," and after_item:
            current.commas += 1
        elif after_item or token.kind == "name" or token.text == ",":
            raise _misplaced(token, "a comma" if after_item else "a value")
        elif token.text in _CLOSING:
            enclosing.append(_OpenSequence(token))
        else:
            current.items.append(
                read_string(token) if token.kind == "string" else read_number(token)
            )
    unclosed = enclosing[-1].opening
    message, closing = f"this {unclosed.text} is never closed", _CLOSING[unclosed.text]
    raise InvalidSyntax(message, unclosed.span, f"Close it with {closing}", ending=f"\n{closing}")


def _misplaced(token: Token, expected: str) -> InvalidSyntax:
    if token.text in CURLY_QUOTES:
        return unknown_token(token)
    hint = "A literal holds only numbers, strings, lists and tuples, with commas between them."
    return InvalidSyntax(f"expected {expected} here, not {token.text[:40]}", token.span, hint)
