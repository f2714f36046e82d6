"""Compiles what a visit needs, as a site is built. It runs on Pyodide: bytecode is per version.

Compiling in the browser would take longer than all the rest of starting up.
"""

import ast
import codecs
import json
import marshal
import sys
from contextlib import suppress
from importlib import import_module
from importlib.util import MAGIC_NUMBER
from pathlib import Path, PurePath
from zipfile import ZIP_DEFLATED, ZipFile

from esokernel.browser import FOR_WIDGETS
from esokernel.browser.library import LISTING
from esokernel.engine.memory import bytes_in_use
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
    _load_what_may_be_needed(Path(packages, "esokernel"))
    _split_library(Path(target))
    with ZipFile(Path(target, "packages.zip"), "w", ZIP_DEFLATED, compresslevel=9) as archive:
        for file in sorted(filter(Path.is_file, Path(packages).rglob("*"))):
            path = file.relative_to(packages)
            # The docstrings of instructions and magics are their help.
            optimize = WITHOUT_DOCSTRINGS if path.parts[0] in FOR_WIDGETS else 0
            _add(archive, path, file.read_bytes(), optimize)
    return json.dumps(failures)


def _load_what_may_be_needed(package: Path) -> None:
    """What functions import, and the encodings that they name, so no cell needs a connection."""
    bytes_in_use()  # ctypes imports some of itself on first use
    for file in package.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_bytes())):
            with suppress(ImportError, LookupError, ValueError):
                match node:
                    case ast.alias(name=name) | ast.ImportFrom(module=str(name)):
                        if name.partition(".")[0] in sys.stdlib_module_names:
                            import_module(name)
                    case ast.Constant(value=str(name)):
                        codecs.lookup(name)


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
