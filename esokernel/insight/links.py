"""Writes a program as a link to a site. docs/links.md gives the format, which link.js reads."""

import json
import re
import zlib
from base64 import b32encode
from collections.abc import Iterable, Mapping
from urllib.parse import quote

from esokernel.engine.language import Language
from esokernel.engine.source import with_plain_newlines
from esokernel.insight import magic_lines
from esokernel.languages import find_language

MOST_BYTES = 200_000  # before compression; the reader stops unpacking there
MOST_CHARACTERS = 60_000  # after the #; with more, a link would not fit in a post

_ADDRESS = re.compile(
    r"(https?://(?:[\w.-]+|\[[0-9a-f:.]+\])(?::[0-9]+)?)(/[^?#]*)?([?#].*)?", re.IGNORECASE
)
# The pages inside a site, as the address bar shows them. A site's own folder may have such a name.
_INNER_PAGE = re.compile(
    r"/(?:notebooks|edit|consoles|tree|lab)(?:/|/index\.html)?\?(?:.*&)?path=.*"
    r"|/(?:tree|lab)/index\.html(?:\?.*)?|/reference/[^/]+\.html(?:\?.*)?"
)


def site_address(site: str) -> str:
    """The address of a site's front page, with nothing that Markdown reads. Raises ValueError.

    Some hosts serve no bare folder, so a page that is spelled out leads to index.html spelled out.
    """
    match = _ADDRESS.fullmatch(site.strip())
    if not match or not site.strip().isprintable() or (match[2] or "").endswith(".ipynb"):
        raise ValueError(
            f"{site[:80]!r} is not the address of a site, such as https://example.org/stacks/"
        )
    path, query = match[2] or "", (match[3] or "").partition("#")[0]
    folder = path.removesuffix("/index.html")
    for slash in (found.start() for found in re.finditer("/", path)):
        if _INNER_PAGE.fullmatch(path[slash:] + query):
            folder = path[:slash]
    page = "index.html" if path.endswith(".html") else ""
    return f"{match[1]}{quote(folder.rstrip('/'), safe='/%')}/{page}"


def link_to(
    site: str, language: str, code: str, input: str = "", dialect: str | None = None
) -> str:
    """Raises ValueError."""
    return site_address(site) + fragment_for(language, code, input, dialect)


def fragment_for(language: str, code: str, input: str = "", dialect: str | None = None) -> str:
    """The part of a link from the # on. Cases may stand above the code. Raises ValueError."""
    magics = magic_lines.leading_magics(with_plain_newlines(code), find_language(language))
    if others := [magic.name for magic in magics if magic.name not in magic_lines.CASE_MAGICS]:
        raise ValueError(f"a link holds no magics but cases, and this has %{others[0]}")
    fields = json.dumps([language, code, input, dialect], ensure_ascii=False, separators=(",", ":"))
    data = fields.encode(errors="backslashreplace")  # which is JSON's escape for a lone surrogate
    # Base 32 has only letters and digits. Markdown would take the _ of base 64 for emphasis.
    packed = b32encode(zlib.compress(data, 9)).decode().rstrip("=").lower()
    if len(data) > MOST_BYTES or len(packed) > MOST_CHARACTERS:
        what = "program, its cases" if magics else "program"
        raise ValueError(
            f"this {what} and its input are too long for a link, at {len(data):,} bytes. "
            "Share them as a notebook"
        )
    return f"#v{2 if magics else 1}-{packed}"


def link_facts(languages: Iterable[Language], tutorials: Mapping[str, str]) -> dict[str, object]:
    """What link.js must know of a site. `tutorials` has addresses, by the language's name."""
    facts = {
        language.name: {
            "title": language.title,
            "author": language.author,
            "tutorial": tutorials.get(language.name),
            "dialects": list(language.dialects),
            "comment": magic_lines.comment_pattern(language),
        }
        for language in languages
    }
    return {"languages": facts, "magic": magic_lines.MAGIC_PATTERN}
