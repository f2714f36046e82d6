"""A language's instructions as Markdown tables, for the manual and for a site's reference pages."""

from esokernel.engine.instructions import Instruction
from esokernel.engine.language import Language
from esokernel.views.help import by_group, example_text


def instruction_tables(language: Language) -> str:
    groups = by_group(language.dialects["manual"].values())
    for dialect, instructions in language.dialects.items():
        replaced = [i for i in instructions.values() if i.differs and dialect != "manual"]
        if replaced:
            groups[f"What the `{dialect}` dialect replaces"] = replaced
    headings = ["Code", "Name", "Stack", "Meaning", "Example"]
    return "\n\n".join(
        f"### {name}\n\n{markdown_table(headings, list(map(_row, instructions)))}"
        for name, instructions in groups.items()
    )


def _row(i: Instruction) -> list[str]:
    return [as_code(i.usage), i.name, as_code(i.effect), i.help, example_text(i, as_code)]


def as_code(text: str) -> str:
    fence = "`"
    while fence in text:
        fence += "`"
    return f"`{text}`" if fence == "`" else f"{fence} {text} {fence}"


def markdown_table(headings: list[str], rows: list[list[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(
        "| " + " | ".join(c.replace("|", "\\|") for c in line) + " |" for line in lines
    )
