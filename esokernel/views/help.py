"""Help on a language, its instructions and the magics, all taken from their definitions."""

from collections.abc import Callable, Iterable, Sequence
from html import escape
from itertools import compress
from typing import NamedTuple

from esokernel.engine.instructions import Instruction
from esokernel.engine.language import Language
from esokernel.engine.values import Value
from esokernel.insight.help_search import Searchable, matches
from esokernel.insight.primer import CODE_SPAN, primer
from esokernel.session import Session
from esokernel.views.markup import View, code, quiet, tag
from esokernel.views.tables import Column, Field, TableRow, table

PRIMER_COLUMNS = [Column("topic"), Column("in brief", "prose")]
INSTRUCTION_COLUMNS = [
    Column("code", "unbroken", is_code=True),
    Column("name"),
    Column("stack", "unbroken", is_code=True),
    Column("meaning"),
    Column("example", "quiet"),
]
MAGIC_COLUMNS = [Column("magic", "unbroken", is_code=True), Column("meaning")]


class MagicHelp(NamedTuple):
    group: str
    usage: str
    text: str


def example_text(instruction: Instruction, as_code: Callable[[str], str] = str) -> str:
    source, leaves, prints, reads = (
        as_code(text.strip().replace("\n", " ↵ ")) if text.strip() else ""
        for text in instruction.example
    )
    outcomes = [f"{verb} {text}" for verb, text in (("leaves", leaves), ("prints", prints)) if text]
    given = f"given {reads}, " if reads else ""
    return f"{source}  {given}{' and '.join(outcomes) or 'leaves nothing'}"


def by_group(instructions: Iterable[Instruction]) -> dict[str, list[Instruction]]:
    groups: dict[str, list[Instruction]] = {}
    for instruction in instructions:
        groups.setdefault(instruction.group, []).append(instruction)
    return groups


def instruction_help(language: Language, dialect: str, instruction: Instruction) -> str:
    lines = [
        f"{instruction.usage}   {instruction.name}   ( {instruction.effect} )",
        instruction.help,
        f"Example: {example_text(instruction)}",
    ]
    for name, instructions in language.dialects.items():
        if instruction.differs and name != dialect:
            other = instructions[instruction.glyph]
            lines.append(f"With %dialect {name}: ( {other.effect} ) {other.help}")
    return "\n".join(lines)


def literal_help(language: Language, value: Value) -> str:
    aside = f" = {language.aside[1](value)}" if language.aside else ""
    return f"{language.show(value)}{aside}   {language.type_name(value)}\nPushes this value."


def help_view(session: Session, magics: Sequence[MagicHelp], query: str = "") -> View | None:
    """The primer, the instructions and the magics, or what matches the query. None if nothing."""
    topics = list(primer(session).items())
    instructions = [i for group in by_group(session.instructions.values()).values() for i in group]
    if query in session.instructions:
        topics, instructions, magics = [], [session.instructions[query]], []
    elif named := [magic for magic in magics if magic.usage.split()[0] == query]:
        topics, instructions, magics = [], [], named
    elif query:
        entries = [
            *(Searchable(topic, _with_code(text).text) for topic, text in topics),
            *(Searchable(i.name, f"{i.group} {i.usage} {i.help}") for i in instructions),
            *(Searchable(m.usage.split()[0], f"Magics {m.group} {m.text}") for m in magics),
        ]
        found = iter(matches(entries, query))
        topics = list(compress(topics, found))
        instructions = list(compress(instructions, found))
        magics = list(compress(magics, found))
    if not (topics or instructions or magics):
        return None
    return _page(session, topics, instructions, magics)


def _page(
    session: Session,
    topics: Sequence[tuple[str, str]],
    instructions: Sequence[Instruction],
    magics: Sequence[MagicHelp],
) -> View:
    language, parts = session.language, []
    by = f", by {language.author}" if language.author else ""
    title = f"{language.title}{by}, in the {session.dialect} dialect"
    if topics:
        rows = [TableRow([_bold(topic), _with_code(text)]) for topic, text in topics]
        parts.append(table(title, PRIMER_COLUMNS, rows, is_list=True))
    if instructions:
        caption, rows = "Instructions" if topics else title, list(map(_row, instructions))
        text, html = table(caption, INSTRUCTION_COLUMNS, rows, is_list=True)
        note = "In a stack effect the top is on the right: before -- after."
        parts.append(View(text, html + quiet(note)))
    if magics:
        rows = [TableRow([usage, text], group=group) for group, usage, text in magics]
        parts.append(table("Magics, for the top of a cell", MAGIC_COLUMNS, rows, is_list=True))
    return View("\n\n".join(part.text for part in parts), "".join(part.html for part in parts))


def _row(it: Instruction) -> TableRow:
    example = Field("", example_text(it, code))  # in text, it would make the lines too long
    return TableRow([it.usage, it.name, it.effect, it.help, example], group=it.group)


def _bold(topic: str) -> Field:
    return Field(topic, tag("b", escape(topic).replace(" ", "&nbsp;")))


def _with_code(markdown: str) -> Field:
    pieces = CODE_SPAN.split(markdown)  # prose, and then the pattern's two groups
    html = (code(piece) if i % 3 else escape(piece) for i, piece in enumerate(pieces) if piece)
    return Field("".join(filter(None, pieces)), "".join(html))
