"""The repository agrees with itself."""

import json
import subprocess
import sys
from pathlib import Path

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


def test_the_extension_has_the_packages_version():
    package = json.loads((ROOT / "frontend/extension/package.json").read_text("utf-8"))
    assert package["version"] == esokernel.__version__
