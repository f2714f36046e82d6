"""Writes a program as a link to a site. docs/site.md gives the format, which link.js reads."""

import json
import re
import zlib
from base64 import b32encode
from collections.abc import Iterable, Mapping
from urllib.parse import quote

from esokernel.engine.language import Language
from esokernel.insight.magic_lines import MAGIC_PATTERN, comment_pattern, leading_magics

VERSION = 1
MOST_BYTES = 200_000  # before compression; the reader stops unpacking there
MOST_CHARACTERS = 60_000  # after the #; with more, a link would not fit in a post

_ADDRESS = re.compile(
    r"(https?://(?:[\w.-]+|\[[0-9a-f:.]+\])(?::[0-9]+)?)(/[^?#]*)?([?#].*)?", re.IGNORECASE
)


def site_address(site: str) -> str:
    """The address of a site's front page, with nothing that Markdown reads. Raises ValueError."""
    match = _ADDRESS.fullmatch(site.strip())
    if not match or not site.strip().isprintable():
        raise ValueError(
            f"{site[:80]!r} is not the address of a site, such as https://example.org/stacks/"
        )
    folder = (match[2] or "").removesuffix("/index.html").rstrip("/")
    return f"{match[1]}{quote(folder, safe='/%')}/"


def link_to(
    site: str, language: str, code: str, input: str = "", dialect: str | None = None
) -> str:
    """Raises ValueError."""
    return site_address(site) + fragment_for(language, code, input, dialect)


def fragment_for(language: str, code: str, input: str = "", dialect: str | None = None) -> str:
    """The part of a link from the # on."""
    if magics := leading_magics(code):
        raise ValueError(f"a link holds a program and no magics, but this has %{magics[0].name}")
    fields = json.dumps([language, code, input, dialect], ensure_ascii=False, separators=(",", ":"))
    data = fields.encode(errors="backslashreplace")  # which is JSON's escape for a lone surrogate
    # Base 32 has only letters and digits. Markdown would take the _ of base 64 for emphasis.
    packed = b32encode(zlib.compress(data, 9)).decode().rstrip("=").lower()
    if len(data) > MOST_BYTES or len(packed) > MOST_CHARACTERS:
        raise ValueError(
            f"this program and its input are too long for a link, at {len(data):,} bytes. "
            "Share them as a notebook"
        )
    return f"#v{VERSION}-{packed}"


def link_facts(languages: Iterable[Language], tutorials: Mapping[str, str]) -> dict[str, object]:
    """What link.js must know of a site. `tutorials` has addresses, by the language's name."""
    facts = {
        language.name: {
            "title": language.title,
            "author": language.author,
            "tutorial": tutorials.get(language.name),
            "dialects": list(language.dialects),
            "comment": comment_pattern(language),
        }
        for language in languages
    }
    dialects = {name: known["dialects"] for name, known in facts.items()}
    return {"languages": facts, "magic": MAGIC_PATTERN, "dialects": dialects}
