"""Runs the tutorials, and saves them with their outputs."""

from pathlib import Path

import nbformat
from nbclient import NotebookClient

for file in sorted((Path(__file__).resolve().parents[1] / "notebooks").glob("*.ipynb")):
    notebook = nbformat.read(file, as_version=4)
    NotebookClient(notebook, record_timing=False, coalesce_streams=True).execute()
    nbformat.write(notebook, file)
    print(f"Refreshed {file.name}")
