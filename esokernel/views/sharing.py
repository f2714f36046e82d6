"""Code Golf posts and links."""

import re
from collections.abc import Sequence
from html import escape

from esokernel.engine.errors import counted
from esokernel.engine.source import clipped, display_width, printable
from esokernel.insight.cases import as_one_line
from esokernel.insight.explain import Part
from esokernel.insight.golf import Entry, code_size
from esokernel.views.markup import View, plain_view, quiet, tag, text_table

WIDEST_COLUMN = 48
MOST_INDENTS = 20
# In characters. Every Stack Exchange site takes the first, and Code Golf the second.
ROOMY_POST, LONGEST_POST = 30_000, 65_536
# Stack Exchange turns tabs into spaces and drops control characters. Final blanks cannot be seen.
_ALTERED = re.compile(r"[\0-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff]")
_HEX_DUMP = "The code has characters that do not show here. `xxd -r` makes it from this hex dump:"


def staircase(source: str, parts: Sequence[Part]) -> str:
    """Each part stays in its own column. On a long line the columns start again from the left."""
    rows, position, column = [], 0, 0
    for part in parts:
        span = part.span
        _, newline, passed = source[position : span.start].rpartition("\n")
        column = ((0 if newline else column) + display_width(printable(passed))) % WIDEST_COLUMN
        position = span.start
        text = clipped(span.of(source), WIDEST_COLUMN)
        rows.append(
            [" " * column + text, "  " * min(part.depth, MOST_INDENTS) + printable(part.meaning)]
        )
    return "\n".join(text_table(rows))


def size_text(source: str) -> str:
    size = code_size(source)
    return f"{counted(size.bytes, 'byte')} in UTF-8, {counted(size.characters, 'character')}"


def _fenced(text: str) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}\n{text}\n{fence}"


def _length(*blocks: str) -> int:
    """The most that a form could count: UTF-16's units, with two for a line's end."""
    text = "\n\n".join(blocks)
    return len(text.encode("utf-16-le", "surrogatepass")) // 2 + text.count("\n")


def _hex_dump(code: str) -> str:
    if not (_ALTERED.search(code) or code[-1:].isspace()):
        return ""
    data = code.encode(errors="surrogatepass")
    lines = (f"{at:08x}: {data[at : at + 16].hex(' ', -2)}" for at in range(0, len(data), 16))
    return f"{_HEX_DUMP}\n\n" + _fenced("\n".join(lines))


def _case_lists(entry: Entry) -> str:
    blocks = []
    for kind, heading in (("test", "input => output"), ("check", "code before => code after")):
        lines = [
            f"{as_one_line(case.given)} => {as_one_line(case.wanted)}"
            for case in entry.cases
            if case.kind == kind
        ]
        blocks += [f"## Test cases: {heading}", _fenced("\n".join(lines))] if lines else []
    return "\n\n".join(blocks)


def _explanation(entry: Entry, room: int) -> tuple[str, int]:
    """As much of it as fits, and how many lines are left out."""
    count = min(len(entry.parts), max(room, 0))
    while count:
        left_out = len(entry.parts) - count
        rest = f"\n… and {counted(left_out, 'more line')}" if left_out else ""
        text = "## Explanation\n\n" + _fenced(staircase(entry.short, entry.parts[:count]) + rest)
        if _length(text) <= room:
            return text, left_out
        count = count * room // _length(text)
    return "", len(entry.parts)


def _post(entry: Entry) -> tuple[str, list[str]]:
    """The post, and what its author should know before pasting it."""
    dialect = f" (`{entry.dialect}` dialect)" if entry.dialect else ""
    size = code_size(entry.short).bytes  # with no comma: a leaderboard would read 1,200 as 200
    heading = f"# {entry.title}{dialect}, {size} byte{'s' * (size != 1)}"
    blocks = {
        "code": f"{heading}\n\n{_fenced(entry.short)}",
        "hex dump": _hex_dump(entry.short),
        "explanation": "",
        "list of cases": _case_lists(entry),
        "link": f"[Try it online]({entry.link})" if entry.link else "",
    }
    notes = []
    if _ALTERED.search(entry.short + blocks["list of cases"]):
        notes.append("Stack Exchange changes tabs and drops control characters, and this has some.")
    too_long = f"Code Golf takes a post of at most {LONGEST_POST:,} characters"
    for name in ("list of cases", "hex dump", "link"):
        if blocks[name] and _length(*blocks.values()) > LONGEST_POST:
            blocks[name] = ""
            notes.append(f"{too_long}, so the {name} is left out.")
    if _length(*blocks.values()) > LONGEST_POST:
        notes.append(f"{too_long}, and the code alone is too long for that.")
    blocks["explanation"], left_out = _explanation(entry, ROOMY_POST - _length(*blocks.values()))
    if left_out:
        notes.append(f"To fit a post, the explanation is {counted(left_out, 'line')} shorter.")
    return "\n\n".join(filter(None, blocks.values())), notes


def _copyable(html: str, name: str) -> str:
    """The button stays hidden unless the extension's copy.js is there to work it."""
    button = f'<button class="eso-copy" type="button" title="Copy the {name}" hidden>Copy</button>'
    return tag("div", button + html, "eso-copyable")


def golf_view(entry: Entry, failed_cases: int = 0) -> View:
    post, notes = _post(entry)
    notes += [f"The post leaves out {counted(failed_cases, 'failing case')}."] * bool(failed_cases)
    sections = [("A post to paste:", "post", post)]
    if entry.short != entry.code:
        label = f"Without needless spaces and comments, {size_text(entry.short)}:"
        sections.insert(0, (label, "code", entry.short))
    text = [size_text(entry.code), *notes, *(f"{label}\n\n{body}" for label, _, body in sections)]
    html = [tag("b", size_text(entry.code)), *map(quiet, notes)]
    html += [
        tag("p", label) + _copyable(plain_view(body).html, name) for label, name, body in sections
    ]
    return View("\n\n".join(text), "".join(html))


def link_view(link: str) -> View:
    anchor = f'<a href="{escape(link)}" target="_blank" rel="noopener">Try it online</a>'
    return View(link, tag("p", anchor) + _copyable(tag("pre", escape(link, quote=False)), "link"))
