"""Copies the tutorials out of the package, and opens them."""

import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from esokernel.installing.registration import shipped


def copy_tutorials(folder: Path) -> list[str]:
    """Never overwrites: a notebook that is there already may hold someone's work."""
    folder.mkdir(parents=True, exist_ok=True)
    done = []
    for notebook in sorted(shipped("notebooks").glob("*.ipynb")):
        target = folder / notebook.name
        done.append(
            f"Kept {target}" if target.exists() else f"Copied {shutil.copy(notebook, target)}"
        )
    return done


def open_notebook(folder: Path, options: Sequence[str]) -> int:
    command = [sys.executable, "-P", "-m", "notebook", *options]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        print("You are root, as is usual in a container, so Jupyter gets --allow-root.", flush=True)
        command.append("--allow-root")
    if os.name == "posix":  # become the server, so that Ctrl-C reaches it alone
        os.chdir(folder)
        os.execv(sys.executable, command)
    return subprocess.call(command, cwd=folder)
