"""A program's size, the same program without what it does not need, and its entry in a contest."""

from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from esokernel.engine.bytecode.lowering import jump_target, lower
from esokernel.engine.errors import ProgramError
from esokernel.engine.grammar import Grammar, Token
from esokernel.insight.cases import Case, cases_depend_on_dialect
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
    cases: Sequence[Case] = ()


def entry_for(job: Job, site: str = "", cases: Sequence[Case] = ()) -> Entry:
    """`cases` are lines of the job's source, and the code passes them. Raises ProgramError."""
    job.parts()  # so that an error points into the text as it was written
    session, link = job.session, None
    code = trimmed(session.language.grammar, job.code)
    short = shortest(session, code, job.is_file)
    posted = job._replace(source=short, start=0)
    matters = depends_on_dialect(session, short, job.is_file) or cases_depend_on_dialect(
        cases, posted
    )
    head = "".join(f"{case.span.of(job.source)}\n" for case in cases)
    with suppress(ValueError):  # a post is of use without a link too
        link = link_for(job, short, site, head) if site else None
    dialect = session.dialect if matters else None
    return Entry(session.language.title, code, short, posted.parts(), dialect, link, cases)


def link_for(job: Job, code: str, site: str, head: str = "") -> str:
    """`head` has the lines of any cases. Raises ValueError."""
    session = job.session
    if job.is_file and len(session.programs_in(code)) > 1:
        raise ValueError(
            f"a link holds one program, and {session.dialect} runs each of these lines apart"
        )
    dialect = session.dialect if session.dialect_is_chosen else None
    return link_to(site, session.language.name, head + code, job.input, dialect)


def code_size(source: str) -> Size:
    return Size(len(source.encode(errors="surrogatepass")), len(source))


def last_token(grammar: Grammar, code: str) -> Token | None:
    return next(iter(deque(grammar.tokens(code), maxlen=1)), None)


def trimmed(grammar: Grammar, code: str) -> str:
    """Without the empty lines around it. Those that end an open string are part of the string."""
    last = last_token(grammar, code) if code.endswith("\n") else None
    return code.lstrip("\n") if last and last.kind == "string" else code.strip("\n")


def shortest(session: Session, source: str, is_file: bool = False) -> str:
    """Without needless spaces and comments. If that would parse differently, it is unchanged."""
    if any(i.sees_source and i.glyph in source for i in session.instructions.values()):
        return source
    programs = [span.of(source) for span in session.programs_in(source)] if is_file else [source]
    short = "\n".join(_squeezed(session.language.grammar, program) for program in programs)
    try:
        is_alike = outline(session, short, is_file) == outline(session, source, is_file)
        return short if is_alike else source
    except ProgramError:
        return source


def outline(session: Session, source: str, is_file: bool = False) -> list[list[tuple[object, ...]]]:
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
        for span in (session.programs_in(source) if is_file else [None])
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
