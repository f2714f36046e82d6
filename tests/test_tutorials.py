"""The tutorials' exercises, as a learner does them."""

from pathlib import Path

import pytest

from esokernel.insight.magic_lines import leading_magics
from esokernel.insight.marking.notebooks import read_notebook
from esokernel.languages import find_language
from esokernel.session import Console
from esokernel.workbench.bench import Workbench

# Right answers other than the tutorials' own, on which the dialects part. By exercise.
OTHER_ANSWERS = {
    "staxromana": {0: "dd** V X | ."},
    "milkyway": {0: "L §{2;h} G ;^", 1: "¢ :\nH b !"},
    "cartinatext": {0: "push 1\npush 2\n>\nread\npush 1.8\nmul\npush 32\nadd\ntop"},
    "gillian": {2: '"*" 2R A I *'},
}


@pytest.mark.parametrize("name", OTHER_ANSWERS)
def test_right_answers_pass_with_no_note_on_dialects(name):
    (file,) = (Path(__file__).parents[1] / "notebooks").glob(f"*-{name}.ipynb")
    language, sources = find_language(name), [it.source for it in read_notebook(str(file)).cells]
    bench = Workbench(language)
    with_cases = [
        source
        for source in sources
        if any(magic.name in ("test", "check") for magic in leading_magics(source, language))
    ]
    exercises, answers = with_cases[: len(with_cases) // 2], with_cases[len(with_cases) // 2 :]
    assert exercises and all(map(str.startswith, answers, exercises))
    for source in sources[: sources.index(exercises[0])]:
        bench.run(source, Console(len))
    bench.session.divergences.clear()  # a learner may have skipped the cells that gave a note
    for source in answers + [exercises[n] + code for n, code in OTHER_ANSWERS[name].items()]:
        cell = bench.run(source, Console(len))
        assert (cell.result.error, cell.result.notes) == (None, [])
