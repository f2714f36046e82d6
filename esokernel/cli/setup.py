"""`esokernel install`, `uninstall` and `tutorials`."""

import sys
from argparse import ArgumentParser
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from esokernel.cli.programs import WrongCall
from esokernel.installing import registration, tutorials


def setup_command(parser: ArgumentParser, command: str, arguments: Sequence[str]) -> int:
    try:
        if command == "tutorials":
            options, for_jupyter = parser.parse_known_args(arguments)
            return _tutorials(Path(options.folder), not options.no_open, for_jupyter)
        data = registration.data_folder(**vars(parser.parse_args(arguments)))
        action = registration.install if command == "install" else registration.uninstall
        print(*action(data), sep="\n")
    except OSError as error:
        raise WrongCall(f"cannot write to {error.filename}: {error.strerror}") from None
    return 0


def _tutorials(folder: Path, opens: bool, for_jupyter: Sequence[str]) -> int:
    print(*tutorials.copy_tutorials(folder), sep="\n", flush=True)
    if not opens:
        return 0
    if not find_spec("notebook"):
        raise WrongCall(
            f"to open them, install Jupyter Notebook: {sys.executable} -m pip install notebook"
        )
    return tutorials.open_notebook(folder, for_jupyter)
