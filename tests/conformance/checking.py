"""Runs a file of cases. The site's tests run this on Pyodide too."""

import json

from esokernel import Session


def wrong_results(language, text, compile_after):
    wrong = []
    for case in map(json.loads, filter(None, text.split("\n"))):
        for dialect in case["dialects"]:
            session = Session(case.get("language", language), dialect)
            session.compile_after = compile_after
            stdout, _, error = session.run_program(case["code"], case["input"])
            ours = error is not None and error.name == "InternalError"
            if ours or (stdout, error is not None) != (case["stdout"], case["fails"]):
                wrong.append((case, dialect, stdout, str(error)))
    return wrong
