import json
from pathlib import Path

import pytest

from esokernel import Session

FILES = sorted((Path(__file__).parent / "cases").glob("*.jsonl"))


@pytest.mark.parametrize("compile_after", [None, 0], ids=["evaluated", "compiled"])
@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_every_case(file, compile_after):
    cases = [json.loads(line) for line in file.read_text("utf-8").split("\n") if line]
    wrong = []
    for case in cases:
        for dialect in case["dialects"]:
            session = Session(case.get("language", file.stem), dialect)
            session.compile_after = compile_after
            stdout, _, error = session.run_program(case["code"], case["input"])
            ours = error is not None and error.name == "InternalError"
            if ours or (stdout, error is not None) != (case["stdout"], case["fails"]):
                wrong.append((case, dialect, stdout, str(error)))
    assert cases
    assert wrong == []
