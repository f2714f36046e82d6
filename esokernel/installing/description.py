"""A language as the browser extension needs it, for colours and the keyboard."""

import re

from esokernel.engine.instructions import Instruction
from esokernel.engine.language import Language
from esokernel.views.help import instruction_help


def browser_description(language: Language) -> dict[str, object]:
    grammar = language.grammar
    return {
        "name": language.name,
        "title": language.title,
        "extension": language.extension,
        "mimeType": language.mime_type,
        "comment": grammar.comment,
        "lineBased": grammar.line_based,
        "states": {state: [r._asdict() for r in rules] for state, rules in grammar.states.items()},
        "instructions": [_key(language, i) for i in language.dialects["manual"].values()],
    }


def _key(language: Language, instruction: Instruction) -> dict[str, object]:
    tail = re.sub("[a-z]+", "", instruction.tail).replace("  ", " ")
    opening = re.match("[^a-z]*", instruction.tail)
    return {
        "glyph": instruction.glyph,
        "name": instruction.name,
        "group": instruction.group,
        "style": instruction.style,
        "snippet": instruction.glyph + tail,
        "caret": len(instruction.glyph) + (opening.end() if opening else 0),
        "help": instruction_help(language, "manual", instruction),
    }
