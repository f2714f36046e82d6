"""Puts a built site in the user's folder. It only ever removes files that it put there."""

import shutil
from contextlib import suppress
from pathlib import Path

from esokernel.installing.site.errors import CannotBuild

LISTING = ".esokernel-site"


def check_folder(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise CannotBuild(f"{folder} is a file. Name a new folder")
    if folder.is_dir() and not (folder / LISTING).is_file() and any(folder.iterdir()):
        raise CannotBuild(f"{folder} holds files, and is not an esokernel site. Name a new folder")


def move_into(folder: Path, built: Path) -> None:
    """What someone has added to an earlier site, such as CNAME or .git, stays."""
    new = {file.relative_to(built).as_posix() for file in built.rglob("*") if file.is_file()}
    listing = folder / LISTING
    old = set(listing.read_text("utf-8").splitlines()) if listing.exists() else set()
    for name in sorted(new - old):
        if (folder / name).exists():
            raise CannotBuild(f"{folder / name} is not from an earlier build. Move it away first")
    folder.mkdir(parents=True, exist_ok=True)
    _list(listing, old | new)  # so that a build that is cut short can be run again
    for name in old:
        _remove(folder.resolve(), name)
    shutil.copytree(built, folder, dirs_exist_ok=True, copy_function=shutil.copyfile)
    _list(listing, new)


def _list(listing: Path, names: set[str]) -> None:
    listing.write_text("".join(f"{name}\n" for name in sorted(names)), "utf-8")


def _remove(folder: Path, name: str) -> None:
    file = folder / name
    parent = file.parent.resolve()
    if parent.is_relative_to(folder) and not file.is_dir():
        file.unlink(missing_ok=True)
        with suppress(OSError):  # at the first folder that still holds something
            while parent != folder:
                parent.rmdir()
                parent = parent.parent
