"""Gillian's syntax."""

from esokernel.engine.errors import InvalidSyntax
from esokernel.engine.grammar import SPACE, Grammar, Rule, check_nesting, unknown_token
from esokernel.engine.instructions import InstructionSet
from esokernel.engine.nodes import Block, Call, Each, Mark, Node, Push
from esokernel.engine.source import Span
from esokernel.languages.gillian.control import gathering

GRAMMAR = Grammar(
    {
        "root": [
            SPACE,
            Rule("number", r"[0-9]+"),
            Rule("string", r'"[^"]*"?'),
            Rule("punctuation", r"\}"),
            Rule("instruction", r"\S"),
        ]
    },
)
_HINTS = {
    "-": "Gillian has no subtraction and no negative numbers. Its arithmetic is + and *.",
    "/": "Gillian has no division. Its arithmetic is + and *.",
}


def parse(source: str, span: Span, instructions: InstructionSet) -> Block:
    program: list[Node] = []
    nodes, depth = program, 0
    marks: list[Mark] = []
    for token in GRAMMAR.code_tokens(source, span):
        if token.kind == "number":
            nodes.append(Push(token.span, float(token.text)))
        elif token.kind == "string":
            nodes.append(Push(token.span, token.text[1:].removesuffix('"')))
        elif token.kind == "punctuation":
            if not depth:
                hint = "The first } closes every open loop."
                raise InvalidSyntax("this } closes nothing", token.span, hint)
            marks.append(
                Mark(token.span, "end of every open loop" if depth > 1 else "end of the loop")
            )
            nodes, depth, marks = program, 0, []
        elif token.text not in instructions:
            raise unknown_token(token, _HINTS.get(token.text, ""))
        elif instructions[token.text].tail:
            depth += 1
            check_nesting(depth, token.span)
            body: list[Node] = []
            gather = Call(token.span, gathering["m"]) if token.text == "m" else None
            items = Call(token.span, instructions[token.text])
            nodes.append(Each(items, None, body, gather=gather, marks=marks if depth == 1 else ()))
            nodes = body
        else:
            nodes.append(Call(token.span, instructions[token.text]))
    return program


def is_open(source: str) -> bool:
    """Whether the text ends inside a string or a loop, which the end of a program would close."""
    in_loop = in_string = False
    for kind, text, _ in GRAMMAR.tokens(source):
        in_loop = text in ("{", "m") or (in_loop and text != "}")
        in_string = kind == "string" and text.count('"') == 1
    return in_loop or in_string
