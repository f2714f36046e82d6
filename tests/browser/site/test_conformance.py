import json
import math
import re

import pytest

from tests.browser.site.visitor import RUN_PYTHON
from tools.generate import ROOT

pytestmark = pytest.mark.slow
FOLDER = ROOT / "tests/conformance"
FLOAT = r"[0-9]+\.[0-9]+"


def differs_in_last_digits(ours, expected):
    """Pyodide's libm is musl's, which rounds a tangent and a power otherwise than glibc."""
    pairs = zip(re.findall(FLOAT, ours), re.findall(FLOAT, expected), strict=False)
    return re.split(FLOAT, ours) == re.split(FLOAT, expected) and all(
        math.isclose(float(a), float(b), rel_tol=1e-14) for a, b in pairs
    )


def test_the_cases_pass_on_pyodide(visitor):
    files = {file.stem: file.read_text("utf-8") for file in FOLDER.glob("cases/*.jsonl")}
    script = (FOLDER / "checking.py").read_text("utf-8")
    script += f"""
json.dumps([wrong for file in {files!r}.items() for after in (None, 0)
            for wrong in wrong_results(*file, after)])"""
    visitor.page.goto(visitor.address)
    wrong = json.loads(visitor.page.evaluate(RUN_PYTHON, script))
    assert files
    assert [w for w in wrong if not differs_in_last_digits(w[2], w[0]["stdout"])] == []
    assert len({case["code"] for case, *_ in wrong}) <= 2
