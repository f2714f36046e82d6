"""Help while typing: what is under the cursor, what may come next, whether a cell is whole."""

import re
import unicodedata
from typing import Literal

from esokernel.engine.errors import InvalidSyntax, ProgramError
from esokernel.engine.grammar import Token
from esokernel.engine.instructions import Instruction
from esokernel.engine.nodes import Push
from esokernel.engine.source import Span
from esokernel.insight.explain import explain
from esokernel.session import Session

# Only so many characters on each side of the cursor are read, so that the answer is quick.
NEARBY = 1_500

_FILLERS = {"sign", "mark", "letter", "capital", "small", "latin", "greek", "or", "to", "equal"}
_TEX_NAMES = {"≤": "le", "≥": "ge", "¬": "neg", "ß": "ss", "\\": "backslash", "/": "slash"}


def subject_at(session: Session, source: str, start: int, cursor: int) -> Instruction | Push | None:
    """The instruction or literal under the cursor or, failing that, just before it."""
    grammar, instructions = session.language.grammar, session.instructions
    if cursor - start > NEARBY:
        earliest = cursor - NEARBY
        start = source.find("\n", earliest, cursor) + 1 or earliest
    source = source[: cursor + NEARBY]
    tokens = [t for t in grammar.tokens(source, Span(start, len(source))) if t.kind != "space"]
    near = [token for token in tokens if token.span.start <= cursor <= token.span.end]
    if not near:
        return None
    token = near[-1]
    if grammar.line_based:
        line_start = source.rfind("\n", 0, token.span.start) + 1
        token = next(token for token in tokens if token.span.start >= line_start)
    if token.kind == "instruction":
        return instructions.get(token.text)
    if token.kind == "punctuation":
        return _statement_of(session, source, start, token)
    try:
        nodes = session.parse(source, token.span)
    except ProgramError:
        return None
    return next((node for node in nodes if isinstance(node, Push)), None)


def _statement_of(session: Session, source: str, start: int, token: Token) -> Instruction | None:
    owners = [i for i in session.instructions.values() if token.text in i.tail]
    try:
        parts = explain(session.language, session.parse(source, Span(start, len(source))))
    except ProgramError:
        parts = []
    # A statement's marks are at its own depth, with only deeper parts between them.
    before = [part for part in parts if part.span.start <= token.span.start]
    for part in reversed(before):
        if part.depth == before[-1].depth:
            for owner in owners:
                if source.startswith(owner.glyph, part.span.start):
                    return owner
    return owners[0] if owners else None


def glyph_names(session: Session) -> dict[str, str]:
    """What a backslash and a name stand for. An instruction's name outranks a sign's."""
    instructions = session.instructions.values()
    signs = {
        sign for i in instructions for sign in i.usage if not (sign.isascii() and sign.isalnum())
    }
    names = {}
    for sign in sorted(signs - {" "}):
        words = re.split("[ -]", unicodedata.name(sign).lower())
        names["".join(word for word in words if word not in _FILLERS)] = sign
        if sign in _TEX_NAMES:
            names[_TEX_NAMES[sign]] = sign
    return names | {i.name.replace(" ", ""): i.glyph for i in instructions}


def complete(session: Session, source: str, cursor: int) -> tuple[list[str], int]:
    """The matches, and where the text that they replace starts."""
    line = source[source.rfind("\n", 0, cursor) + 1 : cursor]
    if typed := re.search(r"\\([A-Za-z_]*)\Z", line[-40:]):
        names, word = glyph_names(session), typed[1].lower().replace("_", "")
        matches = [word] if word in names else sorted(n for n in names if n.startswith(word))
        glyphs = {names[name] for name in matches}
        offered = list(glyphs) if len(glyphs) == 1 else [f"\\{name}" for name in matches]
        return offered, cursor - len(typed[0])
    if session.language.complete:
        return session.language.complete(
            source, cursor, [*session.state.variables, *session.state.arrays]
        )
    return [], cursor


def completeness(
    session: Session, source: str, start: int
) -> Literal["complete", "incomplete", "invalid"]:
    try:
        session.parse(source, Span(start, len(source)))
    except ProgramError as error:
        return "incomplete" if isinstance(error, InvalidSyntax) and error.incomplete else "invalid"
    # A blank line at the end says that what is still open is meant to be.
    is_open, code = session.language.is_open, source[start:]
    return "incomplete" if is_open and is_open(code) and not code.endswith("\n") else "complete"
