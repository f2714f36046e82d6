from pathlib import Path

import pytest

from tests.conformance.checking import wrong_results

FILES = sorted((Path(__file__).parent / "cases").glob("*.jsonl"))


@pytest.mark.parametrize("compile_after", [None, 0], ids=["evaluated", "compiled"])
@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_every_case(file, compile_after):
    text = file.read_text("utf-8")
    assert text
    assert wrong_results(file.stem, text, compile_after) == []
