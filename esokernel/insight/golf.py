"""A program's size, and the same program without what it does not need."""

from typing import NamedTuple

from esokernel.engine.errors import ProgramError
from esokernel.engine.grammar import Grammar, Token
from esokernel.engine.lowering import jump_target, lower
from esokernel.session import Session


class Size(NamedTuple):
    bytes: int
    characters: int


def size_of(source: str) -> Size:
    return Size(len(source.encode(errors="surrogatepass")), len(source))


def shortest(session: Session, source: str) -> str:
    """Without needless spaces and comments. If that would parse differently, it is unchanged."""
    grammar = session.language.grammar
    short = "\n".join(_squeezed(grammar, span.of(source)) for span in session.programs_in(source))
    try:
        return short if outline(session, short) == outline(session, source) else source
    except ProgramError:
        return source


def outline(session: Session, source: str) -> list[list[tuple[object, ...]]]:
    """Everything that decides how a program runs, and nothing about where it is written."""

    def described(value: object) -> str:
        return "".join(session.language.write(value, None))

    return [
        [
            (
                type(step),
                step.instruction and step.instruction.usage,
                jump_target(step),
                getattr(step, "argument", None),
                described(step.value) if hasattr(step, "value") else None,
            )
            for step in lower(session.parse(source, span))
        ]
        for span in session.programs_in(source)
    ]


def _squeezed(grammar: Grammar, source: str) -> str:
    pieces: list[str] = []
    previous: Token | None = None
    for token in grammar.tokens(source):
        if token.kind in ("space", "comment"):
            continue
        if previous and (gap := source[previous.span.end : token.span.start]):
            pieces.append(_separator(grammar, previous, gap, token))
        pieces.append(token.text)
        previous = token
    return "".join(pieces)


def _separator(grammar: Grammar, left: Token, gap: str, right: Token) -> str:
    if grammar.line_based:
        return "\n" if "\n" in gap else " "
    alone, joined = (
        next(grammar.tokens(text)).text for text in (left.text, left.text + right.text)
    )
    return "" if alone == joined else " "
