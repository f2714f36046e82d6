"""Chooses the notebooks and files that a site publishes."""

import json
import shutil
from collections.abc import Callable, Iterator, Sequence
from fnmatch import fnmatchcase
from hashlib import sha256
from pathlib import Path

from esokernel.installing.site.errors import CannotBuild
from esokernel.installing.site.folder import LISTING

JUNK = (
    *(".*", "*~", "#*#", "*.py[co]"),
    *("__pycache__", "node_modules", "__MACOSX", "Thumbs.db", "desktop.ini"),
)
# A site or an environment may well be inside the folder of notebooks.
MARKS_OF_OTHER_FOLDERS = (LISTING, "pyvenv.cfg")


def gather_contents(folders: Sequence[Path], target: Path, say: Callable[[str], object]) -> int:
    """Gives the number of files. One in a later folder replaces one of the same name."""
    target.mkdir()
    for folder in folders:
        if not folder.is_dir():
            raise CannotBuild(f"there is no folder {folder} to take notebooks from")
        for path in _published(folder, folder.resolve(), say):
            copy = target / path.relative_to(folder)
            try:
                if path.is_dir():
                    copy.mkdir(exist_ok=True)
                else:
                    shutil.copyfile(path, copy)
            except OSError as error:
                raise CannotBuild(f"cannot copy {path}: {error.strerror or error}") from None
    return sum(file.is_file() for file in target.rglob("*"))


def _published(folder: Path, root: Path, say: Callable[[str], object]) -> Iterator[Path]:
    """Each folder comes before what is in it."""
    try:
        paths = sorted(path for path in folder.iterdir() if not _is_junk(path))
    except OSError as error:
        raise CannotBuild(f"cannot read {error.filename}: {error.strerror}") from None
    for path in paths:
        if path.is_symlink() and (objection := _objection_to_link(path, root)):
            say(f"{path} is left out, since it is a link {objection}")
            continue
        for character in path.name:
            if character == "\\" or character < " " or "\ud800" <= character <= "\udfff":
                raise CannotBuild(f"cannot publish {str(path)!r}: its name has {character!r} in it")
        yield path
        if path.is_dir():
            yield from _published(path, root, say)


def _is_junk(path: Path) -> bool:
    return any(fnmatchcase(path.name, pattern) for pattern in JUNK) or any(
        (path / mark).exists() for mark in MARKS_OF_OTHER_FOLDERS
    )


def _objection_to_link(link: Path, root: Path) -> str | None:
    if not link.exists():
        raise CannotBuild(f"cannot copy {link}: it is a link that leads nowhere")
    target = link.resolve()
    if not target.is_relative_to(root):
        return "to something outside the folder"
    if any(parent.resolve().is_relative_to(target) for parent in link.absolute().parents):
        return "to a folder that it is in"
    way = target.relative_to(root)
    if any(_is_junk(root / part) for part in (way, *way.parents[:-1])):
        return "to something that is not published"
    return None


def mark_editions(site: Path) -> None:
    """Lists each file with its hash, by which drive.js knows a visitor's copy to be behind."""
    for file in filter(Path.is_file, site.glob("api/contents/**/all.json")):
        listing = json.loads(file.read_bytes())
        for entry in listing["content"]:
            if entry["type"] != "directory":
                content = (site / "files" / entry["path"]).read_bytes()
                entry["edition"] = sha256(content).hexdigest()[:16]
        file.write_text(json.dumps(listing), "utf-8")
