"""Reads a program from a file, however an editor saved it."""

import codecs
import re
from typing import BinaryIO

from esokernel.engine.limits import Limits
from esokernel.engine.source import with_plain_newlines

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_MOST_BYTES_A_CHARACTER = 4


class UnreadableFile(Exception):
    """Its text is one line that names the file and the cause."""


def _encodings_of(data: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return [encoding]
    # Without a mark, UTF-16 shows by its zero bytes, which all fall on one side.
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) * 4 >= len(data) > 0 and min(even, odd) == 0:
        return ["utf-16-be" if even else "utf-16-le"]
    return ["utf-8", "cp1252"]


def decode(data: bytes) -> str | None:
    """The text, or None if the bytes are not text."""
    for encoding in _encodings_of(data):
        try:
            text = data.decode(encoding)
        except UnicodeError:
            continue
        is_guess = encoding in ("cp1252", "utf-16-le", "utf-16-be")
        return None if re.search("[\0-\x08\x0e-\x19]" if is_guess else "\0", text) else text
    return None


def read_stream(stream: BinaryIO, name: str, limits: Limits) -> str:
    most = (limits.source + 1) * _MOST_BYTES_A_CHARACTER
    data = bytearray()
    while len(data) <= most and (chunk := stream.read(1 << 16)):
        data += chunk
    if len(data) > most and 0 not in data[:1024:2]:
        error = limits.exceeded("source")
        raise UnreadableFile(f"{name} {error.message}. {error.hint}")
    text = decode(bytes(data)) if len(data) <= most else None
    if text is None:
        raise UnreadableFile(f"{name} is not a text file, so it cannot be a program")
    return without_closing_blank_lines(with_plain_newlines(text.removesuffix("\x1a")))


def without_closing_blank_lines(text: str) -> str:
    """A string that the end of a file closes must not take in what an editor left after it."""
    lines = text.split("\n")
    while lines and not lines[-1].strip():
        lines.pop()
    return "\n".join(lines)


def read_file(path: str, limits: Limits) -> str:
    try:
        with open(path, "rb") as stream:  # noqa: PTH123 - pathlib is slow to import
            return read_stream(stream, path, limits)
    except FileNotFoundError:
        raise UnreadableFile(f"there is no file {path}") from None
    except IsADirectoryError:
        raise UnreadableFile(f"{path} is a folder, not a program file") from None
    except (OSError, ValueError) as error:
        raise UnreadableFile(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None
