"""Runs the tutorials, and saves them with the static form of each output."""

from pathlib import Path

import nbformat
from nbclient import NotebookClient

from esokernel.views.widgets import WIDGET_VIEW

for file in sorted((Path(__file__).resolve().parents[1] / "notebooks").glob("*.ipynb")):
    notebook = nbformat.read(file, as_version=4)
    NotebookClient(
        notebook, record_timing=False, store_widget_state=False, coalesce_streams=True
    ).execute()
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET_VIEW, None)
    nbformat.write(notebook, file)
    print(f"Refreshed {file.name}")
