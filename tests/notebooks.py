"""Notebook files for marking, and the examples on the teacher's page."""

import json
import re
from pathlib import Path

TEACHING = (Path(__file__).parents[1] / "docs/teaching.md").read_text("utf-8")


def on_the_teachers_page(kind):
    return re.findall(rf"^```{kind}\n(.*?)^```", TEACHING, re.S | re.M)


def write_notebook(file, cells, language="milkyway"):
    """A cell is its source, and gets its place as its id. Or it is a pair of id and source."""
    pairs = [cell if isinstance(cell, tuple) else (f"c{n}", cell) for n, cell in enumerate(cells)]
    blank = {"cell_type": "code", "metadata": {}, "outputs": [], "execution_count": None}
    content = {
        "nbformat": 4,
        "nbformat_minor": 5,
        "metadata": {"kernelspec": {"name": language, "language": language, "display_name": "A"}},
        "cells": [blank | {"id": id, "source": text.splitlines(True)} for id, text in pairs],
    }
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(json.dumps(content, ensure_ascii=False, indent=1), "utf-8")
    return str(file)
