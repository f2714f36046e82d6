"""Writes lessons and builds a site, as someone does who publishes one."""

import os
import subprocess
import sys

import nbformat

AWKWARD_NAMES = ("Part #2: a=b&c+d%20? 100% stacks.ipynb", "why? #2 50%/in it.ipynb")


def write_notebook(path, *sources):
    kernel = {"name": "staxromana", "display_name": "StaxRomana", "language": "staxromana"}
    cells = list(map(nbformat.v4.new_code_cell, sources))
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)


def build(folder, contents, search_path):
    """With the esokernel that comes first on `search_path`, or else the installed one."""
    command = [sys.executable, "-P", "-m", "esokernel", "site", folder, "--contents", contents]
    subprocess.run(command, check=True, env=os.environ | {"PYTHONPATH": str(search_path)})
