"""A program's size, the same program without what it does not need, and its entry in a contest."""

from contextlib import suppress
from typing import NamedTuple

from esokernel.engine.bytecode.lowering import jump_target, lower
from esokernel.engine.errors import ProgramError
from esokernel.engine.grammar import Grammar, Token
from esokernel.insight.dialects import depends_on_dialect
from esokernel.insight.explain import Part
from esokernel.insight.job import Job
from esokernel.insight.links import link_to
from esokernel.session import Session


class Size(NamedTuple):
    bytes: int
    characters: int


class Entry(NamedTuple):
    """All that a post is made from."""

    title: str
    code: str
    short: str
    parts: list[Part]  # of the short spelling
    dialect: str | None = None  # if it matters
    link: str | None = None


def entry_for(job: Job, site: str = "") -> Entry:
    """Raises ProgramError."""
    job.parts()  # so that an error points into the text as it was written
    session, code, link = job.session, job.code.strip("\n"), None
    short = shortest(session, code)
    parts = job._replace(source=short, start=0).parts()
    dialect = session.dialect if depends_on_dialect(session, short) else None
    with suppress(ValueError):  # a post is of use without a link too
        link = link_for(job, short, site) if site else None
    return Entry(session.language.title, code, short, parts, dialect, link)


def link_for(job: Job, code: str, site: str) -> str:
    """Raises ValueError."""
    session = job.session
    if len(session.programs_in(code)) > 1:
        raise ValueError(
            f"a link holds one program, and {session.dialect} runs each of these lines apart"
        )
    dialect = session.dialect if session.dialect_is_chosen else None
    return link_to(site, session.language.name, code, job.input, dialect)


def code_size(source: str) -> Size:
    return Size(len(source.encode(errors="surrogatepass")), len(source))


size_of = code_size


def shortest(session: Session, source: str) -> str:
    """Without needless spaces and comments. If that would parse differently, it is unchanged."""
    if any(i.sees_source and i.glyph in source for i in session.instructions.values()):
        return source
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
            pieces.append(separator(grammar, previous, gap, token))
        pieces.append(token.text)
        previous = token
    return "".join(pieces)


def separator(grammar: Grammar, left: Token, gap: str, right: Token) -> str:
    if grammar.line_based:
        return "\n" if "\n" in gap else " "
    alone, joined = (
        next(grammar.tokens(text)).text for text in (left.text, left.text + right.text)
    )
    return "" if alone == joined else " "
