"""Registers the kernels and the browser extension with Jupyter, and takes them out again."""

import json
import shutil
import sys
from pathlib import Path

from jupyter_core.paths import jupyter_data_dir

from esokernel.engine.language import Language
from esokernel.installing.description import browser_description
from esokernel.languages import find_language, language_names

MODULE = "esokernel.kernel"


def shipped(folder: str) -> Path:
    """A folder of data: inside the package when installed from a wheel, else in the checkout."""
    package = Path(__file__).resolve().parents[1]
    return (package / "data" if (package / "data").is_dir() else package.parent) / folder


def data_folder(user: bool = False, sys_prefix: bool = False, prefix: str | None = None) -> Path:
    """With no choice made: this environment if it is one, else the user's own folder."""
    in_environment = sys.prefix != sys.base_prefix or Path(sys.prefix, "conda-meta").is_dir()
    if prefix or sys_prefix or (in_environment and not user):
        return Path(prefix or sys.prefix).resolve() / "share" / "jupyter"
    return Path(jupyter_data_dir())


def kernel_spec(language: Language, python: str) -> dict[str, object]:
    # -P keeps a file such as random.py beside a notebook from being imported in Python's place.
    return {
        "argv": [python, "-P", "-m", MODULE, language.name, "-f", "{connection_file}"],
        "display_name": language.title,
        "language": language.name,
        "interrupt_mode": "message",  # on Windows, a signal would kill the kernel
        "metadata": {
            "debugger": True,
            "supported_encryption": ["curve"],  # with any ipykernel: see kernel/encryption.py
            "esokernel": browser_description(language),
        },
    }


def install(data: Path) -> list[str]:
    """Returns what it did, a line each."""
    done = []
    for language in map(find_language, language_names()):
        source, target = shipped("kernelspecs") / language.name, data / "kernels" / language.name
        target.mkdir(parents=True, exist_ok=True)
        for logo in source.glob("logo-*"):
            _write(target / logo.name, logo.read_bytes())
        spec = kernel_spec(language, sys.executable)
        _write(target / "kernel.json", json.dumps(spec, indent=1).encode())
        done.append(f"Registered {language.title} in {target}")
    extension = data / "labextensions" / "esokernel"
    shutil.rmtree(extension, ignore_errors=True)
    # The copies get today's date, since a browser keeps its own unless ours are newer.
    shutil.copytree(shipped("frontend/extension"), extension, copy_function=shutil.copyfile)
    return [*done, f"Installed the browser extension in {extension}"]


def _write(file: Path, content: bytes) -> None:
    file.unlink(missing_ok=True)  # it may be a hard link into an installer's cache
    file.write_bytes(content)


def uninstall(data: Path) -> list[str]:
    """Leaves a kernel of the same name alone if it is not ours."""
    specs = sorted(data.glob("kernels/*/kernel.json"))
    folders = [spec.parent for spec in specs if f'"{MODULE}"'.encode() in spec.read_bytes()]
    folders += data.glob("labextensions/esokernel")
    for folder in folders:
        shutil.rmtree(folder)
    return [f"Removed {folder}" for folder in folders] or [f"Nothing of esokernel is in {data}"]
