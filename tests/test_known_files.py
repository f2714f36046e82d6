"""Writing a program file keeps all else about it, and never loses the old text."""

import os
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from esokernel.workbench import known_files
from esokernel.workbench.known_files import KnownFiles

OLD, NOBODY = b"the old text\n", 65534
IS_ROOT = os.geteuid() == 0
needs_root = pytest.mark.skipif(not IS_ROOT, reason="only root can give a file away")


@pytest.fixture
def file():
    with tempfile.TemporaryDirectory() as folder:  # pytest's own is closed to other users
        Path(folder).chmod(0o777)
        (file := Path(folder, "a.mwg")).write_bytes(OLD)
        file.chmod(0o666)
        yield file


@contextmanager
def unprivileged():
    user = os.getuid()
    os.setresuid(*[NOBODY if IS_ROOT else user] * 2, user)
    try:
        yield
    finally:
        os.setresuid(user, user, user)


def identity(file):
    status = file.stat()
    return status.st_uid, status.st_gid, status.st_mode, status.st_nlink


@needs_root
def test_the_owner_the_group_and_the_mode_stay(file):
    os.chown(file, 1234, 5678)
    os.utime(file, (0, 0))
    before = identity(file)
    KnownFiles().write(file, b"by root")
    assert (identity(file), file.read_bytes()) == (before, b"by root") and file.stat().st_mtime
    with unprivileged():
        KnownFiles().write(file, b"by another")
    assert (identity(file), file.read_bytes()) == (before, b"by another")
    assert list(file.parent.iterdir()) == [file]


@pytest.mark.parametrize("content", [b"1", OLD * 3])
@pytest.mark.parametrize("link", [Path.hardlink_to, Path.symlink_to])
def test_links_stay(file, link, content):
    link(other := file.with_name("b.mwg"), file)
    KnownFiles().write(other, content)
    assert file.read_bytes() == content and other.samefile(file)


def test_a_writable_file_in_a_read_only_folder_is_written(file):
    file.parent.chmod(0o555)
    with unprivileged():
        KnownFiles().write(file, b"1")
        with pytest.raises(PermissionError):
            KnownFiles().write(file.with_name("new.mwg"), b"1")
    assert file.read_bytes() == b"1"


def test_a_read_only_file_is_refused(file):
    file.chmod(0o444)
    with unprivileged(), pytest.raises(PermissionError, match="read-only"):
        KnownFiles().write(file, b"1")
    assert file.read_bytes() == OLD


@pytest.mark.parametrize("cause", [OSError(28, "No space left on device"), KeyboardInterrupt()])
@pytest.mark.parametrize("content", [b"1", OLD.upper() * 3])
@pytest.mark.parametrize("successes", [0, 1])
def test_a_failed_write_in_place_is_taken_back(file, monkeypatch, successes, content, cause):
    def fail_from_then_on(descriptor):
        if not next(allowed, False):
            raise cause

    allowed = iter([True] * successes)
    file.with_name("b.mwg").hardlink_to(file)
    monkeypatch.setattr(os, "fsync", fail_from_then_on)
    with pytest.raises(type(cause)):
        KnownFiles().write(file, content)
    assert file.read_bytes() == OLD


def test_text_that_cannot_be_put_back_is_kept_elsewhere(file, monkeypatch, tmp_path):
    def spoil(stream, position, content):
        file.write_bytes(b"?")
        raise OSError(5, "Input/output error")

    file.with_name("b.mwg").hardlink_to(file)
    monkeypatch.setattr(known_files, "_write_at", spoil)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with pytest.raises(OSError, match=f"its old text is in {tmp_path}"):
        KnownFiles().write(file, b"1")
    assert [rescued.read_bytes() for rescued in tmp_path.iterdir()] == [OLD]
