"""StaxRomana's syntax."""

import re
from collections.abc import Iterable

from esokernel.engine.errors import InvalidSyntax
from esokernel.engine.grammar import SPACE, Grammar, Rule, Token, check_nesting, unknown_token
from esokernel.engine.instructions import InstructionSet
from esokernel.engine.nodes import Block, Branch, Call, Mark, Node, Push, While
from esokernel.engine.source import Span
from esokernel.languages.staxromana.numerals import LARGEST, to_numeral, worth_of

GRAMMAR = Grammar(
    {
        "root": [
            SPACE,
            Rule("comment", r"`[^`]*`?"),
            Rule("number", r"[IVXLCDM]+"),
            Rule("punctuation", r"[)}\]]"),
            Rule("instruction", r"[0-9]+|\S"),
        ]
    },
    comment=("`", "`"),
)
CLOSING = {"(": ")", "{": "}", "[": "]"}


def parse(source: str, span: Span, instructions: InstructionSet) -> Block:
    nodes: list[Node] = []
    enclosing: list[tuple[Call, list[Node]]] = []
    for token in GRAMMAR.code_tokens(source, span):
        if token.kind == "comment":
            if token.text.count("`") < 2:
                hint = "End it with a second backtick."
                raise InvalidSyntax("this comment is never closed", token.span, hint, True)
        elif token.kind == "number":
            nodes.append(Push(token.span, _number(token)))
        elif token.kind == "punctuation":
            opening, outer = _matching(token, enclosing)
            outer.append(_statement(opening, nodes, token.span))
            nodes = outer
        elif token.text not in instructions:
            if (word := Span(token.span.start, token.span.start + 5)).of(source).lower() == "nulla":
                hint = "That is only how zero is shown. To push zero, write I¬"
                raise InvalidSyntax(f"{word.of(source)} is not a numeral", word, hint)
            raise unknown_token(token, _hint_for(token.text))
        elif token.text in CLOSING:
            enclosing.append((Call(token.span, instructions[token.text]), nodes))
            check_nesting(len(enclosing), token.span)
            nodes = []
        else:
            nodes.append(Call(token.span, instructions[token.text]))
    if enclosing:
        opening = enclosing[-1][0]
        glyph = opening.instruction.glyph
        hint = f"Close it with {CLOSING[glyph]}"
        raise InvalidSyntax(
            f"this {glyph} is never closed", opening.span, hint, ending=CLOSING[glyph]
        )
    return nodes


def _matching(token: Token, enclosing: list[tuple[Call, list[Node]]]) -> tuple[Call, list[Node]]:
    if not enclosing:
        raise InvalidSyntax(f"this {token.text} closes nothing", token.span)
    glyph = enclosing[-1][0].instruction.glyph
    if CLOSING[glyph] != token.text:
        hint = f"Did you mean {CLOSING[glyph]}?"
        raise InvalidSyntax(f"{token.text} cannot close {glyph}", token.span, hint)
    return enclosing.pop()


def _statement(opening: Call, body: Block, end: Span) -> Node:
    glyph = opening.instruction.glyph
    if glyph == "(":
        return Branch(opening, None, body, marks=[Mark(end, "end of the if")])
    if glyph == "{":
        return While(opening, opening, body, marks=[Mark(end, "go back to the test")])
    test = opening._replace(span=end)
    marks = [Mark(end, "go round again unless the top is nulla")]
    return While(opening, test, body, tests_last=True, marks=marks)


def _number(token: Token) -> int:
    number = worth_of(token.text)
    if number > LARGEST:
        hint = "The largest is MMMCMXCIX (3999). Put a space between two numerals."
    elif number < 1 or to_numeral(number) != token.text:
        fix = f"Did you mean {to_numeral(number)} ({number})? " if number > 0 else ""
        hint = fix + "Put a space between two numerals."
    else:
        return number
    raise InvalidSyntax(f"{token.text[:30]} is not a numeral in standard form", token.span, hint)


def _hint_for(text: str) -> str:
    if re.fullmatch("[0-9]{1,4}", text) and int(text) <= LARGEST:
        return f"Numbers are Roman here: write {_code_for(int(text))}."
    return f"Numerals are in capitals: did you mean {text.upper()}?" if text in "ivxlcm" else ""


def _code_for(number: int) -> str:
    return to_numeral(number) if number else "I¬"


def complete(source: str, cursor: int, names: Iterable[str]) -> tuple[list[str], int]:
    """A decimal number completes to its numeral."""
    digits = re.search(r"(?<![0-9])[0-9]{1,4}\Z", source[max(0, cursor - 5) : cursor])
    if digits and int(digits[0]) <= LARGEST:
        return [_code_for(int(digits[0]))], cursor - len(digits[0])
    return [], cursor
