"""Writes a site's reference pages: each language's page of the manual, as HTML."""

import re
from collections.abc import Sequence
from html import escape
from pathlib import Path
from string import Template

from markdown_it import MarkdownIt
from markdown_it.token import Token

from esokernel.engine.language import Language
from esokernel.insight.links import fragment_for
from esokernel.insight.primer import primer
from esokernel.installing.instruction_tables import instruction_tables, markdown_table
from esokernel.installing.registration import shipped
from esokernel.session import Session


def reference_path(language: Language) -> str:
    return f"reference/{language.name}.html"


def write_reference_pages(site: Path, languages: Sequence[Language]) -> None:
    template = Template((shipped("frontend/site") / "reference.html").read_text("utf-8"))
    (site / "reference").mkdir()
    for language in languages:
        body, contents = _render(_manual_page(language), language)
        others = "".join(
            f'<a href="../{reference_path(other)}">{escape(other.title)}</a>'
            for other in languages
            if other is not language
        )
        page = template.substitute(
            title=escape(language.title), body=body, contents=contents, others=others
        )
        (site / reference_path(language)).write_text(page, "utf-8")


def _manual_page(language: Language) -> str:
    """A language from another package has no page in our manual, but has its definitions."""
    page = shipped("docs/languages") / f"{language.name}.md"
    if page.exists():
        return re.sub("(?m)^<!--.*-->$", "", page.read_text("utf-8"))
    topics = markdown_table(["Topic", "In brief"], [*map(list, primer(Session(language)).items())])
    credit = language.author and f"Its author is {language.author}."
    parts = [f"# {language.title}", credit, topics, "## Instructions", instruction_tables(language)]
    return "\n\n".join(parts)


def _render(page: str, language: Language) -> tuple[str, str]:
    """The page's body, and links to its headings."""
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens: list[Token] = []
    contents: dict[str, str] = {}
    for token in markdown.parse(page):
        if tokens and (heading := tokens[-1]).type == "heading_open" and heading.tag != "h1":
            anchor = "-".join(re.findall(r"\w+", token.content.lower()))
            while anchor in contents:
                anchor += "-"
            heading.attrSet("id", anchor)
            title = markdown.renderInline(token.content)
            contents[anchor] = f'<a class="{heading.tag}" href="#{anchor}">{title}</a>'
        elif token.type == "table_open" and "instructions" in contents:
            token.attrSet("class", "instructions")
        tokens.append(token)
        if token.type == "fence" and token.info == language.name:
            link = escape(fragment_for(language.name, token.content.removesuffix("\n")))
            run = f'<a class="run" href="../index.html{link}">Run this</a>'
            tokens.append(Token("html_block", "", 0, content=run))
    return markdown.renderer.render(tokens, markdown.options, {}), "".join(contents.values())
