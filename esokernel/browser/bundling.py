"""Compiles what a visit needs, as a site is built. It runs on Pyodide: bytecode is per version.

Compiling in the browser would take longer than all the rest of starting up.
"""

import ast
import json
import marshal
import sys
from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from importlib.util import MAGIC_NUMBER
from pathlib import Path, PurePath
from zipfile import ZIP_DEFLATED, ZipFile

from esokernel.browser.library import LISTING
from esokernel.languages import find_language, language_names

# The flag says not to compare the bytecode with its source, and the rest is room for a hash.
HEADER = MAGIC_NUMBER + b"\x01" + bytes(11)
WITHOUT_DOCSTRINGS = 2


def bundle(packages: str, target: str) -> str:
    """Gives, as JSON, the languages that do not load, each with the cause."""
    import_module("esokernel.browser.host")
    failures = {}
    for name in language_names():
        try:
            find_language(name)
        except Exception as error:
            failures[name] = f"{type(error).__name__}: {error}"
    for name in _standard_imports(Path(packages, "esokernel")):
        with suppress(ImportError):
            import_module(name)
    _split_library(Path(target))
    with ZipFile(Path(target, "packages.zip"), "w", ZIP_DEFLATED, compresslevel=9) as archive:
        for file in sorted(filter(Path.is_file, Path(packages).rglob("*"))):
            # The docstrings of instructions and magics are their help.
            _add(archive, file.relative_to(packages), file.read_bytes(), optimize=0)
    return json.dumps(failures)


def _standard_imports(package: Path) -> Iterator[str]:
    """Those inside functions too, so that a notebook that has loaded needs no connection."""
    for file in package.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_bytes())):
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            names += [node.module] if isinstance(node, ast.ImportFrom) and node.module else []
            yield from (name for name in names if name.split(".")[0] in sys.stdlib_module_names)


def _split_library(target: Path) -> None:
    in_use, others = set(sys.modules), {}
    (target / "library").mkdir()
    with (
        ZipFile(next(path for path in sys.path if path.endswith(".zip"))) as whole,
        ZipFile(target / "python_stdlib.zip", "w", ZIP_DEFLATED, compresslevel=9) as first,
    ):
        for file in (PurePath(name) for name in whole.namelist() if name.endswith(".py")):
            name = ".".join(file.with_suffix("").parts).removesuffix(".__init__")
            if name in in_use:
                _add(first, file, whole.read(str(file)), WITHOUT_DOCSTRINGS)
            else:
                (target / "library" / f"{name}.txt").write_bytes(whole.read(str(file)))
                others[name] = file.stem == "__init__"
    LISTING.write_text(json.dumps(others))


def _add(archive: ZipFile, file: PurePath, content: bytes, optimize: int) -> None:
    if file.suffix == ".py":
        with suppress(SyntaxError):  # then the source goes in, and fails if it is ever imported
            code = compile(content, str(file), "exec", dont_inherit=True, optimize=optimize)
            file, content = file.with_suffix(".pyc"), HEADER + marshal.dumps(code)
    archive.writestr(str(file), content)
