"""Finds notebook files, and reads their code cells. Nothing in a file is trusted."""

import json
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from stat import S_ISDIR, S_ISREG
from typing import Any, NamedTuple

from esokernel.engine.limits import MEGABYTE
from esokernel.engine.source import with_plain_newlines
from esokernel.files import decode

MOST_MEGABYTES = 50
_SKIPPED_FOLDERS = (".ipynb_checkpoints", "__MACOSX")
# Browsers and mail programs may add an ending. A name that starts with ._ is macOS's metadata.
_NOTEBOOK_NAME = re.compile(r"(?!\._|\.~).*\.ipynb(\.json|\.txt)?", re.IGNORECASE | re.DOTALL)


class UnreadableNotebook(Exception):
    """Its text is the cause, to follow the file's name."""


class CodeCell(NamedTuple):
    number: int  # among all of the notebook's cells, from 1
    id: str | None
    source: str


class Notebook(NamedTuple):
    languages: list[str]  # the names that its kernel goes by, if it has one
    cells: list[CodeCell]


def find_notebooks(paths: Iterable[str], key: str) -> list[str]:
    """Each file once. In a folder, the key is passed over. What cannot be read is listed too."""
    seen: set[str] = set()
    key = os.path.realpath(key)

    def below(path: str, is_named: bool) -> Iterator[str]:
        real, name = os.path.realpath(path), Path(path).name
        if real in seen or (not is_named and (real == key or name in _SKIPPED_FOLDERS)):
            return
        if os.path.isdir(path):  # noqa: PTH112 - unlike Path's, it never raises
            seen.add(real)
            try:
                entries = sorted(map(str, Path(path).iterdir()))
            except OSError:
                yield path
            else:
                yield from (found for entry in entries for found in below(entry, False))
        elif is_named or _NOTEBOOK_NAME.fullmatch(name):
            seen.add(real)
            yield path

    return [found for path in paths for found in below(path, True)]


def read_notebook(path: str) -> Notebook:
    """Raises UnreadableNotebook."""
    try:
        content = json.loads(_text_of(Path(path)))
    except json.JSONDecodeError as error:
        raise UnreadableNotebook(
            f"is not a notebook: its JSON breaks at line {error.lineno}"
        ) from None
    except (ValueError, RecursionError):
        content = None
    if _field(content, "worksheets"):
        raise UnreadableNotebook("is in a format before 4: open it in Jupyter, and save it")
    if not isinstance(cells := _field(content, "cells"), list):
        raise UnreadableNotebook("is not a notebook: it has no list of cells")
    spec, info = (_field(content, "metadata", name) for name in ("kernelspec", "language_info"))
    # The second lags behind a change of kernel, so it counts only by itself.
    names = _texts(_field(spec, "language"), _field(spec, "name")) or _texts(_field(info, "name"))
    return Notebook([name.lower() for name in names], list(_code_cells(cells)))


def _text_of(file: Path) -> str:
    try:
        status = file.stat()
        if not (S_ISREG(status.st_mode) or S_ISDIR(status.st_mode)):
            raise UnreadableNotebook("is not a file")  # and a pipe could keep us waiting
        if status.st_size > MOST_MEGABYTES * MEGABYTE:
            raise UnreadableNotebook(f"is too large: over {MOST_MEGABYTES} MB")
        text = decode(file.read_bytes())
    except FileNotFoundError:
        raise UnreadableNotebook("does not exist") from None
    except OSError as error:
        raise UnreadableNotebook(f"cannot be read: {error.strerror}") from None
    if not text:
        raise UnreadableNotebook("is empty" if text == "" else "is not a notebook: it is not text")
    return text.rstrip("\x1a")


def _field(content: Any, *names: str) -> Any:
    for name in names:
        content = content.get(name) if isinstance(content, dict) else None
    return content


def _texts(*values: object) -> list[str]:
    return [value for value in values if value and isinstance(value, str)]


def _code_cells(cells: list[object]) -> Iterator[CodeCell]:
    for number, cell in enumerate(cells, 1):
        kind, source = _field(cell, "cell_type"), _field(cell, "source")
        lines = source if isinstance(source, list) else [source]
        if not kind or (kind == "code" and not all(isinstance(line, str) for line in lines)):
            raise UnreadableNotebook(f"is damaged at cell {number:,}")
        if kind == "code":
            cell_id = next(iter(_texts(_field(cell, "id"))), None)
            yield CodeCell(number, cell_id, with_plain_newlines("".join(lines)))
