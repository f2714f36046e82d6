"""Has JupyterLite build its part of a site."""

import json
import os
import shutil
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
        # "Last Checkpoint: 3 months ago" reads as if the work had not been saved.
        "@jupyter-notebook/notebook-extension:checkpoints",
    ],
    "settingsOverrides": {"@jupyterlab/apputils-extension:themes": {"adaptive-theme": True}},
}
LEFTOVERS = (
    *("rspack.config*.js", "bootstrap.js", "package.json", "jupyterlite.schema.*.json"),
    *("service-worker.js", "build/service-worker.js"),
    *(f"{app}/{name}" for app in APPS for name in ("build", "package.json")),
    *("extensions/**/package.json*", "extensions/**/install.json"),
)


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


def remove_leftovers(site: Path) -> None:
    """What JupyterLite was itself built from, and what no page of ours asks for."""
    for path in [path for pattern in LEFTOVERS for path in site.glob(pattern)]:
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink()
    file = site / "manifest.webmanifest"
    manifest = json.loads(file.read_bytes())
    del manifest["shortcuts"]  # they lead outside the site
    file.write_text(json.dumps(manifest | {"start_url": "./index.html"}), "utf-8")


def _foreign_addons() -> list[str]:
    addons = entry_points(group="jupyterlite.addon.v0")
    return [addon.name for addon in addons if not addon.module.startswith("jupyterlite_core.")]
