"""What each part of a program means, in the order in which it is written."""

from collections.abc import Iterator
from typing import NamedTuple

from esokernel.engine.instructions import Instruction
from esokernel.engine.language import Language
from esokernel.engine.nodes import Block, Branch, Call, Each, Jump, Label, Node, Push, While
from esokernel.engine.source import Span
from esokernel.engine.values import Value


class Part(NamedTuple):
    span: Span
    depth: int
    meaning: str
    name: str
    is_mark: bool = False  # a statement's closing bracket, or a separator in it


def meaning_of(instruction: Instruction) -> str:
    sentence = instruction.help.split(". ")[0].removesuffix(".")
    sentence = sentence[:1].lower() + sentence[1:]
    says_name = sentence.replace(",", " ").split()[:1] == instruction.name.split()[:1]
    return sentence if says_name else f"{instruction.name}: {sentence}"


def meaning_of_push(language: Language, value: Value) -> str:
    return f"push {language.aside[1](value) if language.aside else language.show(value, 40)}"


def explain(language: Language, program: Block) -> list[Part]:
    parts: list[Part] = []
    pending = [(program, 0)]
    while pending:
        block, depth = pending.pop()
        for node in block:
            parts += _own_parts(language, node, depth)
            pending += [(inner, depth + 1) for inner in _blocks(node)]
    return sorted(parts)


def _own_parts(language: Language, node: Node, depth: int) -> Iterator[Part]:
    if isinstance(node, Push):
        meaning = meaning_of_push(language, node.value)
        yield Part(node.span, depth, meaning, meaning)
    elif isinstance(node, Label):
        yield Part(node.span, depth, "label: a place to jump to", "label")
    else:
        call = node if isinstance(node, Call) else node[0]
        yield Part(call.span, depth, meaning_of(call.instruction), call.instruction.name)
        if not isinstance(node, Call | Jump):
            yield from (
                Part(span, depth, meaning, call.instruction.name, True)
                for span, meaning in node.marks
            )


def _blocks(node: Node) -> list[Block]:
    if isinstance(node, Branch):
        return [node.probe or (), node.then, node.otherwise]
    if isinstance(node, While):
        return [node.body, node.after]
    return [node.probe or (), node.body] if isinstance(node, Each) else []
