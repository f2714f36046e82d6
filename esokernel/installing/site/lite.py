"""Has JupyterLite build its part of a site."""

import json
import os
import subprocess
import sys
from collections.abc import Sequence
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

from esokernel.installing.site.errors import CAPTURED, CannotBuild, last_line

APPS = ("notebooks", "tree", "edit", "consoles", "lab")
SETTINGS = {
    "appName": "esokernel",
    "exposeAppInBrowser": True,
    "showLoadingIndicator": True,
    "faviconUrl": "./front/icon.svg",
    "disabledExtensions": [
        # It serves other kernels' files, and would only be one more cache to go stale.
        "@jupyterlite/application-extension:service-worker-manager",
        "@jupyter-notebook/notebook-extension:tab-icon",  # JupyterLite lacks its pictures
    ],
    "settingsOverrides": {"@jupyterlab/apputils-extension:themes": {"adaptive-theme": True}},
}


def run_jupyterlite(project: Path, extensions: Sequence[Path], default_kernel: str) -> None:
    """Builds `project`/site, with what is in `project`/files."""
    build: dict[str, Any] = {
        "lite_dir": str(project / "lite"),
        "output_dir": str(project / "site"),
        "contents": [str(project / "files")],
        "ignore_contents": [],
        "apps": APPS,
        "federated_extensions": list(map(str, extensions)),
        "no_sourcemaps": True,
        "ignore_sys_prefix": True,
        # Other kernels' add-ons would put in what needs other hosts.
        "disable_addons": _foreign_addons(),
    }
    settings = {"jupyter-config-data": SETTINGS | {"defaultKernelName": default_kernel}}
    lite = project / "lite"
    lite.mkdir()
    (lite / "jupyter_lite_config.json").write_text(json.dumps({"LiteBuildConfig": build}), "utf-8")
    (lite / "jupyter-lite.json").write_text(json.dumps(settings), "utf-8")
    command = [sys.executable, "-P", "-m", "jupyterlite_core", "build"]
    done = subprocess.run(command, cwd=lite, env=os.environ | {"PYTHONUTF8": "1"}, **CAPTURED)
    if done.returncode:
        raise CannotBuild(f"JupyterLite failed: {last_line(done.stderr or done.stdout)}")


def _foreign_addons() -> list[str]:
    addons = entry_points(group="jupyterlite.addon.v0")
    return [addon.name for addon in addons if not addon.module.startswith("jupyterlite_core.")]
