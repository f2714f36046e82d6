"""The fifth language that docs/adding-a-language.md builds."""

import os
import re
import tomllib
from pathlib import Path

PAGE = Path(__file__).parents[1] / "docs/adding-a-language.md"


def lay_out_tally(folder):
    """As pip would install it. Put `folder` on the path."""
    blocks = dict(
        reversed(re.findall(r"^```(\w+)\n(.*?)^```", PAGE.read_text("utf-8"), re.S | re.M))
    )
    (folder / "tally.py").write_text(blocks["python"], "utf-8")
    ((group, points),) = tomllib.loads(blocks["toml"])["project"]["entry-points"].items()
    (record := folder / "tally-1.0.dist-info").mkdir()
    (record / "METADATA").write_text("Metadata-Version: 2.1\nName: tally\nVersion: 1.0\n")
    (record / "entry_points.txt").write_text(f"[{group}]\ntally = {points['tally']}\n")


def search_path_with(folder):
    return os.pathsep.join(filter(None, [str(folder), os.environ.get("PYTHONPATH")]))
