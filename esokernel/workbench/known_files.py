"""Writes program files, and never over someone's work."""

import errno
import os
import shutil
from contextlib import suppress
from hashlib import sha256
from io import FileIO
from pathlib import Path
from tempfile import NamedTemporaryFile
from uuid import uuid4

DRAFT_SUFFIX = ".esokernel-draft"
_READ_AT_MOST = 1 << 26
# The folder is read-only, the file is someone else's, or it is mounted by itself.
_CANNOT_BE_REPLACED = (errno.EACCES, errno.EROFS, errno.EPERM, errno.EINVAL, errno.EBUSY)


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
        """All of it or nothing. The file keeps its owner, rights and links. Raises OSError."""
        target = file.resolve()
        if not target.exists():
            _replace(target, content)
        elif not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "it is read-only")
        elif target.stat().st_nlink > 1:
            _overwrite(target, content)
        else:
            try:
                _replace(target, content)
            except OSError as error:
                if error.errno not in _CANNOT_BE_REPLACED:
                    raise
                _overwrite(target, content)
        self.note(target)


def _replace(target: Path, content: bytes) -> None:
    """Writes a draft and renames it, so that not even a crash leaves half a file."""
    draft = target.with_name(f".{uuid4().hex}{DRAFT_SUFFIX}")
    try:
        with draft.open("xb", buffering=0) as stream:
            if target.exists():
                old, new = target.stat(), draft.stat()
                if (old.st_uid, old.st_gid) != (new.st_uid, new.st_gid):
                    os.chown(draft, old.st_uid, old.st_gid)
                shutil.copystat(target, draft)
            _write_at(stream, 0, content)
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


def _overwrite(target: Path, content: bytes) -> None:
    """Writes into the file itself, and puts the old bytes back if that fails."""
    with target.open("r+b", buffering=0) as stream:
        old = stream.readall()
        try:
            # The part that needs more room goes first, so that a full disk spoils nothing.
            _write_at(stream, len(old), content[len(old) :])
            _write_at(stream, 0, content[: len(old)])
            stream.truncate(len(content))
        except BaseException:
            with suppress(OSError):
                stream.truncate(len(old))
                _write_at(stream, 0, old)
            if target.read_bytes() == old:
                raise
            with NamedTemporaryFile(suffix=f"-{target.name}", delete=False) as rescue:
                rescue.write(old)
            raise OSError(
                errno.EIO, f"it is damaged, and its old text is in {rescue.name}"
            ) from None


def _write_at(stream: FileIO, position: int, content: bytes) -> None:
    stream.seek(position)
    while content:
        content = content[stream.write(content) :]
    os.fsync(stream.fileno())


def _digest(file: Path) -> bytes:
    with file.open("rb") as stream:
        return sha256(stream.read(_READ_AT_MOST)).digest()
