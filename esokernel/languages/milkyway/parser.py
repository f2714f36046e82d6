"""Milky Way's syntax."""

import re
import string
from collections.abc import Iterator

from esokernel.engine.errors import InvalidSyntax
from esokernel.engine.grammar import SPACE, Grammar, Rule, Token, check_nesting, unknown_token
from esokernel.engine.instructions import InstructionSet
from esokernel.engine.nodes import Block, Branch, Call, Each, Mark, Node, Push, While
from esokernel.engine.source import Span
from esokernel.languages.milkyway.literals import read_number, read_sequence, read_string


def _string(quote: str) -> Rule:
    return Rule("string", rf"{quote}[^{quote}\\]*(?:\\[\s\S][^{quote}\\]*)*{quote}?")


_EVERYWHERE = [
    SPACE,
    Rule("comment", r"`[^\n]*"),
    _string('"'),
    Rule("punctuation", r"[\[(]", enters="literal"),
]
GRAMMAR = Grammar(
    {
        "root": [
            *_EVERYWHERE,
            Rule("number", r"[0-9]+"),
            Rule("punctuation", r"[{}_£~]"),
            Rule("instruction", r"\S"),
        ],
        "literal": [
            *_EVERYWHERE,
            _string("'"),
            Rule("number", r"(?:[-+]\s*)?\.?[0-9](?:[eE][-+]|[0-9a-zA-Z_.])*"),
            Rule("punctuation", r"[\])]", leaves=True),
            Rule("punctuation", r","),
            Rule("name", r"[a-zA-Z]+|\S"),
        ],
    },
    comment=("`",),
)

# Each statement's separator, and what it means each time that it appears.
_SEPARATORS = {
    "?": ("_", ["if the answer is true:", "otherwise:"]),
    "%": ("£", ["for each of the answer's values:"]),
    "&": ("~", ["while the top is true:", "then, once:"]),
    "§": ("", []),
}
_LOOKALIKES = {"\u2126": "Ω", "\u03b2": "ß", "\u00b7": "•"}


class _OpenStatement:
    def __init__(self, call: Call) -> None:
        self.call = call
        self.glyph = call.instruction.glyph
        self.parts: list[list[Node]] = [[]]
        self.marks: list[Mark] = []

    def separate(self, token: Token) -> None:
        separator, meanings = _SEPARATORS[self.glyph]
        misplaced = self.glyph == "&" and self.parts[0]
        if token.text != separator or len(self.marks) == len(meanings) or misplaced:
            raise self._malformed(f"this {token.text} does not belong here", token.span)
        self.marks.append(Mark(token.span, meanings[len(self.marks)]))
        self.parts.append([])

    def close(self, token: Token) -> list[Node]:
        call, (first, *rest) = self.call, self.parts
        separator, meanings = _SEPARATORS[self.glyph]
        marks = [*self.marks, Mark(token.span, f"end of the {call.instruction.name}")]
        if self.glyph == "§":
            return [Each(call, None, first, pushes_element=True, isolated=True, marks=marks)]
        if self.glyph == "&":
            body, after, *_ = [*rest, []] if rest else (first, [])
            return [While(call, call if rest else None, body, after, marks=marks)]
        if not (first or rest):
            return []
        if len(rest) < len(meanings):
            raise self._malformed(f"a {separator} is missing before this }}", token.span)
        if self.glyph == "?":
            return [Branch(call, first, rest[0], rest[1], marks)]
        return [Each(call, first, rest[0], pushes_element=True, marks=marks)]

    def never_closed(self) -> InvalidSyntax:
        separator, meanings = _SEPARATORS[self.glyph]
        missing = "" if self.glyph == "&" else separator * (len(meanings) - len(self.marks))
        message = f"this {self.glyph}{{ is never closed"
        return InvalidSyntax(message, self.call.span, "Close it with }", ending=f"\n{missing}}}")

    def _malformed(self, message: str, span: Span) -> InvalidSyntax:
        return InvalidSyntax(message, span, f"The form is {self.call.instruction.usage}")


def parse(source: str, span: Span, instructions: InstructionSet) -> Block:
    program: list[Node] = []
    enclosing: list[_OpenStatement] = []
    tokens = GRAMMAR.code_tokens(source, span)
    for token in tokens:
        nodes = enclosing[-1].parts[-1] if enclosing else program
        if token.kind == "number":
            nodes.append(Push(token.span, read_number(token)))
        elif token.kind == "string":
            nodes.append(Push(token.span, read_string(token)))
        elif token.text in ("[", "("):
            nodes.append(read_sequence(token, tokens))
        elif token.text in _SEPARATORS:
            enclosing.append(_open(token, tokens, instructions))
            check_nesting(len(enclosing), token.span)
        elif token.kind == "instruction":
            if token.text not in instructions:
                raise unknown_token(token, hint(source, token.span))
            nodes.append(Call(token.span, instructions[token.text]))
        elif token.kind == "punctuation":
            if not enclosing or token.text == "{":
                raise InvalidSyntax(f"this {token.text} belongs to no statement", token.span)
            if token.text == "}":
                closed = enclosing.pop().close(token)
                (enclosing[-1].parts[-1] if enclosing else program).extend(closed)
            else:
                enclosing[-1].separate(token)
    if enclosing:
        raise enclosing[-1].never_closed()
    return program


def hint(source: str, span: Span) -> str:
    """For what would be right in another language, or looks right."""
    text, before = span.of(source), source[max(span.start - 20, 0) : span.start]
    digits = re.match("[0-9]*", source[span.end : span.end + 20])
    after = digits[0] if digits else ""
    if text == "-" and after:
        return f"- always subtracts. For the number -{after}, write {after}k."
    if text == "." and after:
        number = f"{before[len(before.rstrip(string.digits)) :] or 0}.{after}"
        return f"Only a list can hold a decimal point. For {number}, write [{number}]= or divide."
    return f"It looks like {_LOOKALIKES[text]}, but is not." if text in _LOOKALIKES else ""


def _open(token: Token, tokens: Iterator[Token], instructions: InstructionSet) -> _OpenStatement:
    instruction = instructions[token.text]
    brace = next(tokens, None)
    if brace is None or brace.text != "{":
        form = f"The form is {instruction.usage}"
        raise InvalidSyntax(f"{instruction.label} needs a {{ after it", token.span, form)
    return _OpenStatement(Call(Span(token.span.start, brace.span.end), instruction))
