"""Help on instructions, all of it taken from their definitions."""

from collections.abc import Callable, Iterable, Sequence
from html import escape

from esokernel.engine.instructions import Instruction
from esokernel.engine.language import Language
from esokernel.engine.values import Value
from esokernel.views.markup import View, code, html_table, quiet, tag, text_table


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


def search(instructions: Iterable[Instruction], query: str) -> list[Instruction]:
    everything = list(instructions)
    exact = [i for i in everything if query == i.glyph]
    words = [
        i for i in everything if query.lower() in f"{i.glyph} {i.name} {i.help} {i.group}".lower()
    ]
    return exact or words


def cheat_sheet(
    title: str, instructions: Iterable[Instruction], magics: Sequence[tuple[str, str]]
) -> View:
    lines, rows = [], []
    for group, members in by_group(instructions).items():
        table = [[i.usage, i.name, i.effect, i.help] for i in members]
        lines += ["", group, *(f"  {line}" for line in text_table(table))]
        rows.append(f'<tr><td colspan="5"><b>{escape(group)}</b></td></tr>')
        for i in members:
            cells = [code(i.usage), escape(i.name), code(i.effect), escape(i.help)]
            example = tag("td", example_text(i, code), "quiet")
            rows.append(tag("tr", "".join(tag("td", cell) for cell in cells) + example))
    html = html_table(title, ["code", "name", "stack", "meaning", "example"], rows) if rows else ""
    html += quiet("In a stack effect the top is on the right: before -- after.") if rows else ""
    if magics:
        lines += ["", "Magics", *(f"  {line}" for line in text_table(magics))]
        cells = [tag("td", code(usage)) + tag("td", escape(text)) for usage, text in magics]
        html += html_table("Magics", [], (tag("tr", row) for row in cells))
    return View("\n".join([title, *lines]), html)
