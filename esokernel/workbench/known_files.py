"""Writes program files, and never over someone's work."""

import os
import shutil
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from uuid import uuid4

_READ_AT_MOST = 1 << 26


class KnownFiles:
    """The files that this kernel has loaded or saved, as they were then."""

    def __init__(self) -> None:
        self._digests: dict[Path, bytes] = {}

    def note(self, file: Path) -> None:
        with suppress(OSError):
            if file.is_file():
                self._digests[file.resolve()] = _digest(file)

    def objection_to_replacing(self, file: Path) -> str | None:
        """Raises OSError."""
        if not file.exists():
            return None
        if file.resolve() not in self._digests:
            return "is there already, and this kernel has not loaded or saved it"
        is_unchanged = self._digests[file.resolve()] == _digest(file)
        return None if is_unchanged else "has changed since this kernel loaded or saved it"

    def write(self, file: Path, content: bytes) -> None:
        """All of it or nothing: a draft is written first, and then renamed. Raises OSError."""
        target = file.resolve()
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(0, "it is read-only")
        draft = target.with_name(f".{uuid4().hex}.tmp")
        try:
            with draft.open("xb") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
        self.note(target)


def _digest(file: Path) -> bytes:
    with file.open("rb") as stream:
        return sha256(stream.read(_READ_AT_MOST)).digest()
