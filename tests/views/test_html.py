import re
import subprocess
import sys
import tracemalloc
from pathlib import Path

import pytest
from pygments import token
from pygments.lexers import get_lexer_by_name, get_lexer_for_filename

from esokernel import Session
from esokernel.languages import find_language
from esokernel.session import Console
from esokernel.views.stack_table import state_view
from esokernel.workbench.bench import Workbench
from esokernel.workbench.interrupts import Interrupts
from esokernel.workbench.showing import Presenter
from tests.samples import SAMPLES

TUTORIALS = sorted((Path(__file__).parents[2] / "notebooks").glob("*.ipynb"))


@pytest.mark.parametrize("magic", ["", "%trace", "%explain", "%profile", "%golf", "%help <img>"])
@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("milkyway", '%input <img>\n"<img>"! ["<img>"]'),
        ("gillian", '"<img>"'),
        ("cartinatext", "push <img>\ndupe\nsetVar <img>\narr <img>\n<img>:\ntop"),
    ],
)
def test_a_programs_text_is_escaped(name, code, magic):
    shown = []
    workbench = Workbench(find_language(name))
    presenter = Presenter(
        workbench.session, lambda data, *_, **__: shown.append(data), Interrupts()
    )
    presenter.show(workbench.run(f"{magic}\n{code}", Console(len)), live=True)
    html = "".join(data["text/html"] for data in shown)
    assert "&lt;img&gt;" in html and "<img" not in html


def table_after(language, *cells):
    session = Session(language)
    for cell in cells:
        before = session.state
        session.run(cell)
    return lambda: state_view(session.language, session.state, before)


def test_the_table_reads_without_its_styles():
    html = table_after("staxromana", "X", "V")().html
    words = re.sub("<[^>]*>", " ", html).split()
    assert " ".join(words).endswith("top → 1 V 5 numeral new 2 X 10 numeral")


def test_an_empty_stack_says_so():
    assert table_after("gillian", "")().text == "The stack is empty."


@pytest.mark.parametrize("cell", ["6lK=", "6lK", '"ab"6l*', "3lK§{3lK 1Ω}", "90000l"])
def test_the_table_never_writes_out_what_it_leaves_out(cell):
    table = table_after("milkyway", cell)
    tracemalloc.start()
    view = table()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert "new" in view.text and len(view.html) < 5_000 and peak < 500_000


def test_a_lexer_is_found_and_keeps_every_character(language):
    lexer, code = get_lexer_by_name(language), f"%trace\n{SAMPLES[language].loop}\n"
    assert get_lexer_for_filename(f"a{find_language(language).extension}").name == lexer.name
    kinds, texts = zip(*lexer.get_tokens(code), strict=True)
    assert "".join(texts) == code
    assert {token.Number, token.Operator, token.Comment.Preproc} <= set(kinds)
    assert token.Error not in kinds


@pytest.mark.parametrize("notebook", TUTORIALS, ids=lambda file: file.stem)
@pytest.mark.slow
def test_a_tutorial_exports_with_colours_and_every_table(notebook):
    command = [sys.executable, "-m", "nbconvert", "--to=html", "--stdout", "--log-level=WARN"]
    done = subprocess.run([*command, notebook], capture_output=True, encoding="utf-8", check=True)
    assert done.stderr == ""
    assert done.stdout.count('class="eso ') == notebook.read_text("utf-8").count('"text/html"')
    assert '<span class="o">' in done.stdout
