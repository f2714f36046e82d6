"""The repository agrees with itself."""

import json
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import grimp
import pytest

import esokernel
from tools.generate import ROOT, generated_files


@pytest.mark.parametrize(
    ("file", "text"),
    [pytest.param(*pair, id=str(pair[0].relative_to(ROOT))) for pair in generated_files()],
)
def test_a_generated_file_is_current(file, text):
    assert file.read_text("utf-8") == text, "run: python tools/generate.py"


def test_imports_keep_to_the_layers():
    command = [Path(sys.executable).with_name("lint-imports"), "--no-cache"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout


def test_there_is_no_circle_of_imports():
    """Imports for types, and those inside functions, count too."""
    graph = grimp.build_graph("esokernel", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert "esokernel.engine.compiler.hot_loops" in imports["esokernel.engine.evaluator"]
    TopologicalSorter(imports).prepare()  # raises CycleError, with the circle


def test_only_an_instruction_compares_its_access_with_strings():
    files = (ROOT / "esokernel").rglob("*.py")
    comparing = re.compile(r"\.access\b(?!\(|!r)")
    assert [f.name for f in files if comparing.search(f.read_text("utf-8"))] == ["instructions.py"]


def test_the_extension_has_the_packages_version():
    package = json.loads((ROOT / "frontend/extension/package.json").read_text("utf-8"))
    assert package["version"] == esokernel.__version__
