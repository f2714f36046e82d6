"""CartinaText's syntax: a command or a label a line."""

import re
from collections.abc import Iterable

from esokernel.engine.errors import InvalidSyntax, did_you_mean
from esokernel.engine.grammar import CURLY_QUOTES, SPACE, Grammar, Rule, Token, unknown_token
from esokernel.engine.instructions import Instruction, InstructionSet
from esokernel.engine.nodes import Block, Call, Jump, Label, Node, Push
from esokernel.engine.source import Span
from esokernel.languages.cartinatext.names import variants

_AT_LINE_END = r"(?=[^\S\n]*(?![^\n]))"
_WITHIN_A_LINE = [Rule("space", r"\n", leaves=True), Rule("space", r"[^\S\n]+")]

GRAMMAR = Grammar(
    {
        "root": [
            SPACE,
            Rule("comment", r"~[^\n]*"),
            Rule("label", r"\S+:" + _AT_LINE_END),
            Rule("instruction", r"(?:push|print)(?!\S)", enters="text"),
            Rule("instruction", r"\S+", enters="name"),
        ],
        "name": [*_WITHIN_A_LINE, Rule("name", r"\S+", enters="text", leaves=True)],
        "text": [
            *_WITHIN_A_LINE,
            Rule("number", r"-?[0-9]+(?:\.[0-9]+)?" + _AT_LINE_END),
            Rule("string", r"\S(?:[^\n]*\S)?"),
        ],
    },
    comment=("~",),
    line_based=True,
)


def parse(source: str, span: Span, instructions: InstructionSet) -> Block:
    lines: list[list[Token]] = []
    for token in GRAMMAR.code_tokens(source, span):
        if token.kind in ("instruction", "label"):
            lines.append([token])
        elif token.kind != "comment":
            lines[-1].append(token)
    nodes = [_line(tokens, instructions) for tokens in lines]
    _check_labels(nodes)
    return nodes


def _line(tokens: list[Token], instructions: InstructionSet) -> Node:
    first, *arguments = tokens
    if first.kind == "label":
        return Label(first.span, first.text[:-1])
    instruction = _command(first, instructions)
    if instruction.glyph == "arr.append" and len(arguments) == 2:
        instruction = variants["arr.append"]
    wanted = instruction.tail.split()
    if len(arguments) < len(wanted):
        missing = {"name": "a name", "label": "a label", "text": "some text"}[
            wanted[len(arguments)]
        ]
        raise InvalidSyntax(
            f"{first.text} needs {missing}", first.span, f"Write: {instruction.usage}"
        )
    span = Span(first.span.start, tokens[len(wanted)].span.end)
    texts = [_text(token) for token in arguments[: len(wanted)]]
    if instruction.glyph == "push":
        return Push(span, instruction.function(*texts), instruction)
    if wanted == ["label"]:
        return Jump(Call(span, instruction), texts[0])
    return Call(span, instruction, texts[0] if len(texts) == 1 else tuple(texts) or None)


def _command(token: Token, instructions: InstructionSet) -> Instruction:
    if token.text not in instructions:
        _refuse_curly_quote(token)
        alone = "A label stands alone on its line." if token.text.endswith(":") else ""
        hint = alone or did_you_mean(token.text, instructions)
        raise InvalidSyntax(f"{token.text[:40]} is not a command", token.span, hint)
    return instructions[token.text]


def _text(token: Token) -> str:
    _refuse_curly_quote(token)
    text = token.text
    quoted = token.kind == "string" and len(text) > 1 and text[0] == text[-1] == '"'
    return text[1:-1] if quoted else text


def _refuse_curly_quote(token: Token) -> None:
    if token.text[0] in CURLY_QUOTES:
        start = token.span.start
        raise unknown_token(Token("unknown", token.text[0], Span(start, start + 1)))


def _check_labels(nodes: Block) -> None:
    labels: set[str] = set()
    for node in nodes:
        if isinstance(node, Label):
            if node.name in labels:
                raise InvalidSyntax(f"there is already a label {node.name}", node.span)
            labels.add(node.name)
    for node in nodes:
        if isinstance(node, Jump) and node.label not in labels:
            add_it = (
                f"Put {node.label}: on a line of its own. In a notebook it must be in this cell."
            )
            hint = did_you_mean(node.label, labels, add_it)
            message = f"there is no label {node.label} to jump to"
            raise InvalidSyntax(message, node.test.span, hint, ending=f"\n{node.label}:")


def complete(
    source: str, cursor: int, names: Iterable[str], commands: InstructionSet
) -> tuple[list[str], int]:
    """The first word of a line completes to a command, and the second to a label or a name."""
    *before, word = re.split(r"\s+", source[source.rfind("\n", 0, cursor) + 1 : cursor].lstrip())
    start = cursor - len(word)
    command = commands.get(before[0]) if len(before) == 1 else None
    tokens = [token for token in GRAMMAR.tokens(source) if token.span.start != start]
    labels = {token.text[:-1] for token in tokens if token.kind == "label"}
    known: Iterable[str] = ()
    if not before:
        known = commands
    elif command and command.tail == " label":
        known = labels
    elif command and command.tail.startswith(" name"):
        known = {*names, *(token.text for token in tokens if token.kind == "name")} - labels
    return sorted(match for match in known if match.lower().startswith(word.lower())), start
