"""Installs esokernel and Jupyter Notebook where they are missing, and registers the kernels."""

from __future__ import annotations

import argparse
import filecmp
import os
import shlex
import subprocess
import sys
import venv
from collections.abc import Sequence
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent
OWN_ENVIRONMENT = CHECKOUT / ".venv"
_LOCATE = "import importlib.util as u, sys; s = u.find_spec(sys.argv[1]); print(s.origin or '')"


def python_in(environment: Path) -> Path:
    return environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def as_command(words: Sequence[object], system: str = os.name) -> str:
    """Quoted for the user's shell. Those of Windows do not take single quotes."""
    return (subprocess.list2cmdline if system == "nt" else shlex.join)(list(map(str, words)))


def package_folder(python: Path, name: str) -> Path | None:
    found = subprocess.run([python, "-P", "-c", _LOCATE, name], capture_output=True, text=True)
    return Path(found.stdout.strip()).parent if found.stdout.strip() else None


def is_copy_of(source: Path, copy: Path) -> bool:
    files = [file for file in source.rglob("*") if file.suffix in (".py", ".css", ".js", ".json")]
    names = [str(file.relative_to(source)) for file in files]
    return filecmp.cmpfiles(source, copy, names, shallow=False)[0] == names


def is_current(python: Path) -> bool:
    """Whether the installed esokernel has this checkout's code and browser extension."""
    installed, extension = package_folder(python, "esokernel"), "frontend/extension"
    return installed == CHECKOUT / "esokernel" or (
        installed is not None
        and is_copy_of(CHECKOUT / "esokernel", installed)
        and is_copy_of(CHECKOUT / extension, installed / "data" / extension)
    )


def existing_python() -> Path | None:
    """The active environment's Python, else one that has everything already."""
    running = Path(sys.executable)
    if sys.prefix != sys.base_prefix or Path(sys.prefix, "conda-meta").is_dir():
        return running
    environments = [*map(Path, filter(None, [os.environ.get("VIRTUAL_ENV")])), OWN_ENVIRONMENT]
    for python in map(python_in, environments):
        if python.exists():
            return python
    return running if is_current(running) and package_folder(running, "notebook") else None


def install_packages(python: Path) -> None:
    missing = [] if is_current(python) else ["esokernel"]
    missing += [] if package_folder(python, "notebook") else ["Jupyter Notebook"]
    if not missing:
        print("esokernel and Jupyter Notebook are installed already.")
        return
    print(f"Installing {' and '.join(missing)} for {python}. This can take a few minutes.")
    if not package_folder(python, "pip"):
        subprocess.run([python, "-m", "ensurepip"], check=True)
    pip = ["-P", "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([python, *pip, f"{CHECKOUT}[notebook]"], check=True)


def parse_arguments() -> tuple[argparse.Namespace, list[str]]:
    epilog = "With --open, any other --option or --option=VALUE goes to Jupyter Notebook."
    parser = argparse.ArgumentParser(description=__doc__, epilog=epilog)
    place = parser.add_mutually_exclusive_group()
    place.add_argument("--user", action="store_true", help="register for this user")
    place.add_argument("--sys-prefix", action="store_true", help="register in the environment")
    place.add_argument("--prefix", metavar="DIR", help="register in DIR/share/jupyter")
    action = parser.add_mutually_exclusive_group()
    action.add_argument("--uninstall", action="store_true", help="remove the kernels from Jupyter")
    action.add_argument("--open", action="store_true", help="go on to open the tutorials")
    options, for_jupyter = parser.parse_known_args()
    if for_jupyter and not options.open:
        parser.error(f"unrecognized arguments: {' '.join(for_jupyter)}")
    return options, for_jupyter


def main() -> int:
    options, for_jupyter = parse_arguments()
    place = ["--user"] * options.user + ["--sys-prefix"] * options.sys_prefix
    place += ["--prefix", options.prefix] if options.prefix else []
    python = existing_python()
    if options.uninstall:
        if python is None or not package_folder(python, "esokernel"):
            sys.exit("esokernel is not installed here. Run this in the environment that has it.")
        return subprocess.call([python, "-P", "-m", "esokernel", "uninstall", *place])
    if python is None:
        print(f"No environment is active, so this makes one in {OWN_ENVIRONMENT}")
        venv.create(OWN_ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
        python = python_in(OWN_ENVIRONMENT)
    install_packages(python)
    esokernel = [str(python), "-P", "-m", "esokernel"]
    subprocess.run([*esokernel, "install", *place], check=True)
    if options.prefix:
        data = Path(options.prefix).resolve() / "share" / "jupyter"
        os.environ["JUPYTER_PATH"] = os.pathsep.join(
            filter(None, [str(data), os.getenv("JUPYTER_PATH")])
        )
        print(f"Jupyter finds them there when JUPYTER_PATH has {data}")
    if not options.open:
        print("\nNext, open the tutorials with: python install.py --open")
        print(f"Or, in any folder: {as_command([python.with_name('jupyter'), 'notebook'])}")
        return 0
    # Copies, so that working through them leaves the clone and its tests as they are.
    command = [*esokernel, "tutorials", str(CHECKOUT / "esokernel-tutorials"), *for_jupyter]
    if os.name == "posix":  # become the server, so that Ctrl-C reaches it alone
        os.execv(python, command)
    return subprocess.call(command)


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036 - this is the first thing that a user runs
        sys.exit("esokernel needs Python 3.11 or later.")
    sys.stdout.reconfigure(line_buffering=True)  # type: ignore[union-attr]
    try:
        sys.exit(main())
    except subprocess.CalledProcessError as failure:
        sys.exit(f"This step failed, for the reason above: {as_command(failure.cmd)}")
    except KeyboardInterrupt:
        sys.exit(130)
