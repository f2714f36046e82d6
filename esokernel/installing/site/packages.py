"""Gathers the Python packages that a site needs, from those that are installed here."""

import shutil
from collections.abc import Iterator
from importlib.metadata import Distribution, PackageNotFoundError, distribution, entry_points
from importlib.util import find_spec
from pathlib import Path, PurePath

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from esokernel.browser import FOR_WIDGETS
from esokernel.languages import BUILT_IN

FOR_THE_DESKTOP = ("cli", "data", "installing", "kernel", "marking", "marks.py", "testing")
NATIVE = (".so", ".pyd", ".dylib", ".dll")


def gather_packages(target: Path) -> None:
    target.mkdir()
    _copy_module("esokernel", target, *FOR_THE_DESKTOP)
    for name in FOR_WIDGETS:
        _copy_distribution(distribution(name), target)
    seen = {"esokernel", *FOR_WIDGETS}
    for entry in entry_points(group="esokernel.languages"):
        if entry.name not in BUILT_IN and entry.dist:
            # An editable install lists none of its source, so the module is looked for too.
            _copy_module(entry.module.partition(".")[0], target)
            # It may define its lexer in the same module, which takes the core of Pygments.
            _copy_module(
                "pygments", target, "cmdline.py", "formatters", "lexers", "sphinxext.py", "styles"
            )
            for needed in (entry.dist, *_requirements(entry.dist, seen)):
                _copy_distribution(needed, target)


def is_licence(file: PurePath) -> bool:
    return file.name.startswith(("LICEN", "COPYING"))


def _requirements(package: Distribution, seen: set[str]) -> Iterator[Distribution]:
    for requirement in map(Requirement, package.requires or []):
        name = canonicalize_name(requirement.name)
        if name in seen or (requirement.marker and not requirement.marker.evaluate({"extra": ""})):
            continue
        seen.add(name)
        try:
            needed = distribution(name)
        except PackageNotFoundError:
            continue
        # Machine code cannot run in a browser. If the language cannot do without, its import fails.
        if not any(file.suffix in NATIVE for file in needed.files or []):
            yield needed
            yield from _requirements(needed, seen)


def _copy_module(name: str, target: Path, *left_out: str) -> None:
    spec = find_spec(name)
    if spec and spec.submodule_search_locations:
        ignored = shutil.ignore_patterns("__pycache__", ".*", *left_out)
        for folder in spec.submodule_search_locations:
            shutil.copytree(folder, target / name, ignore=ignored, dirs_exist_ok=True)
    elif spec and spec.origin:
        shutil.copyfile(spec.origin, target / Path(spec.origin).name)


def _copy_distribution(package: Distribution, target: Path) -> None:
    for file in package.files or []:
        is_record = file.parts[0].endswith((".dist-info", ".egg-info"))
        if is_record:
            wanted = is_licence(file)
        else:
            wanted = not {"..", "tests", "__pycache__"} & set(file.parts) and file.suffix != ".pth"
        if wanted and not file.is_absolute() and Path(file.locate()).is_file():
            (target / file).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file.locate(), target / file)
    # Written afresh, since the original may name folders of this machine.
    record = target / f"{package.name.replace('-', '_')}-{package.version}.dist-info"
    record.mkdir(exist_ok=True)
    (record / "METADATA").write_text(f"Name: {package.name}\nVersion: {package.version}\n", "utf-8")
    (record / "entry_points.txt").write_text(package.read_text("entry_points.txt") or "", "utf-8")
