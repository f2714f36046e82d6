"""Shows the site's files to a cell as ordinary ones, so that a magic needs no second version.

A file is copied from the page when the cell first looks at it, and copied back if it has changed.
"""

import builtins
import errno
import io
import os
import shutil
from base64 import b64decode
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from esokernel.browser.port import Json
from esokernel.workbench.known_files import DRAFT_SUFFIX

ROOT = Path("/site")
WAYS_TO_A_FILE = ((builtins, "open"), (io, "open"), (os, "stat"), (os, "lstat"))


class Mirror:
    def __init__(self, folder: str, answer_to: Callable[[Json], Json]) -> None:
        self._folder = ROOT / folder
        self._answer_to = answer_to
        self._fetched: dict[Path, bytes | None] = {ROOT: None}

    @contextmanager
    def in_place(self) -> Iterator[None]:
        os.chdir("/")
        shutil.rmtree(ROOT, ignore_errors=True)  # the editor may have changed any of them since
        self._folder.mkdir(parents=True)
        os.chdir(self._folder)
        os.environ["HOME"] = str(ROOT)
        originals = [(module, name, getattr(module, name)) for module, name in WAYS_TO_A_FILE]
        for module, name, function in originals:
            setattr(module, name, self._fetching_first(function))
        try:
            yield
        finally:
            for module, name, function in originals:
                setattr(module, name, function)

    def _fetching_first(self, function: Callable[..., Any]) -> Callable[..., Any]:
        def call(file: Any, *arguments: Any, **options: Any) -> Any:
            if isinstance(file, str | Path):
                path = Path(os.path.abspath(file))  # noqa: PTH100 - resolve() would come back here
                if path.is_relative_to(ROOT):
                    self._fetch(path)
                elif set("wxa") & set(options.get("mode") or "".join(arguments[:1])):
                    raise PermissionError(errno.EACCES, "it is outside the site's files")
            return function(file, *arguments, **options)

        return call

    def _fetch(self, path: Path) -> None:
        if path in self._fetched:
            return
        self._fetch(path.parent)
        self._fetched[path] = None
        # A draft's name is new each time, so a cell that is run again would ask without end.
        if path.suffix == DRAFT_SUFFIX or not path.parent.is_dir():
            return
        answer = self._answer_to({"read": str(path.relative_to(ROOT))})
        if answer.get("isFolder"):
            path.mkdir(exist_ok=True)
        elif "content" in answer:
            self._fetched[path] = content = b64decode(answer["content"])
            path.write_bytes(content)

    def changes(self) -> Iterator[Json]:
        """As questions for the page. What a cell writes is a program, and so text."""
        for file in filter(Path.is_file, ROOT.rglob("*")):
            if (content := file.read_bytes()) != self._fetched.get(file):
                yield {"write": str(file.relative_to(ROOT)), "content": content.decode()}
