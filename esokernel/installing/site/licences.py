"""Writes the licences of all that a site hands to its visitors."""

import json
from importlib.metadata import distribution
from pathlib import Path

from esokernel.installing.registration import shipped
from esokernel.installing.site import pyodide
from esokernel.installing.site.packages import is_licence

OTHERS = """\
The libraries inside Jupyter's scripts are listed, with their licences, in
build/third-party-licenses.json and
extensions/@jupyter-widgets/jupyterlab-manager/static/third-party-licenses.json.
The licences of the notebooks and files in files/ are their authors' to give.
"""


def write_licences(site: Path, packages: Path) -> None:
    """`packages` has the Python packages that go into the site."""
    python = json.loads((site / "python/pyodide-lock.json").read_bytes())["info"]["python"]
    kept = shipped("frontend/site") / "licences"
    texts = {
        "esokernel": _licence_of("esokernel"),
        f"Pyodide {pyodide.VERSION}, in python/, under the Mozilla Public License 2.0\n"
        f"Its source: https://github.com/pyodide/pyodide/tree/{pyodide.VERSION}": (
            (kept / "pyodide.txt").read_text("utf-8")
        ),
        f"CPython {python}, in python/\n"
        "Pyodide builds it for WebAssembly, with the patches in its source. Here its library is\n"
        "split in two, and one part is compiled, without docstrings.\n"
        "The software that it incorporates: https://docs.python.org/3/license.html": (
            (kept / "cpython.txt").read_text("utf-8")
        ),
        "JupyterLite": _licence_of("jupyterlite-core"),
        "Jupyter Widgets, in extensions/": _licence_of("jupyterlab_widgets"),
    }
    for file in sorted(filter(is_licence, packages.glob("*-info/**/*"))):
        if file.is_file():
            title = f"{file.relative_to(packages)}, in python/packages.zip"
            texts[title] = file.read_text("utf-8", "replace")
    rule = "=" * 79
    sections = [f"{rule}\n{title}\n{rule}\n\n{text.strip()}\n" for title, text in texts.items()]
    # The mark tells a browser the encoding, which a host seldom does.
    (site / "licences.txt").write_text("\n".join([OTHERS, *sections]), "utf-8-sig")


def _licence_of(name: str) -> str:
    files = distribution(name).files or []
    records = [file for file in files if file.parts[0].endswith("-info") and is_licence(file)]
    return "\n".join(file.read_text("utf-8") for file in records)
