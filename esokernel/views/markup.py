"""The pieces that every view is built from. Text from a program goes through `code` or `escape`."""

import re
from collections.abc import Sequence
from functools import cache
from html import escape
from pathlib import Path
from typing import NamedTuple

from esokernel.engine.source import display_width


class View(NamedTuple):
    text: str
    html: str

    def bundle(self) -> dict[str, object]:
        return {"text/plain": self.text, "text/html": styled(self.html)}


@cache
def style_sheet(name: str = "style.css") -> str:
    return re.sub(r"(?s)/\*.*?\*/|\n", "", Path(__file__).with_name(name).read_text("utf-8"))


def styled(html: str) -> str:
    # In an export to Markdown, a blank line would end the HTML.
    html = html.replace("\n", "&#10;").replace("\r", "&#13;")
    # The extra classes keep MathJax from reading a program's dollar signs as mathematics.
    return tag("div", tag("style", style_sheet()) + html, "eso tex2jax_ignore mathjax_ignore")


def tag(name: str, html: str, css_class: str = "") -> str:
    attribute = f' class="{css_class}"' if css_class else ""
    return f"<{name}{attribute}>{html}</{name}>"


def code(text: str) -> str:
    return tag("code", escape(text, quote=False))


def quiet(text: str) -> str:
    return tag("p", escape(text, quote=False), "quiet")


def text_table(rows: Sequence[Sequence[str]], right: Sequence[int] = ()) -> list[str]:
    """`right` has the columns that are aligned right."""
    widths = [max(map(display_width, column)) for column in zip(*rows, strict=True)]

    def padded(column: int, cell: str) -> str:
        padding = " " * (widths[column] - display_width(cell))
        return padding + cell if column in right else cell + padding

    return ["  ".join(padded(*cell) for cell in enumerate(row)).rstrip() for row in rows]


def plain_view(text: str) -> View:
    """It may scroll sideways, so the keyboard must be able to reach it."""
    return View(text, f'<pre class="wide" tabindex="0">{escape(text, quote=False)}</pre>')
