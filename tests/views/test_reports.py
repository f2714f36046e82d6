import pytest

from esokernel import Session
from esokernel.insight.explain import explain
from esokernel.insight.golf import Entry, shortest
from esokernel.views.reports import explanation_text, golf_view


def parts(language, code, dialect="manual"):
    session = Session(language, dialect)
    return explain(session.language, session.parse(code))


def test_an_explanation_keeps_columns_and_indents_blocks():
    assert explanation_text("X(d)", parts("staxromana", "X(d)")).splitlines() == [
        "X     push 10",
        " (    if: run the body once if the top is not nulla",
        "  d     duplicate: copy the top value",
        "   )  end of the if",
    ]


def test_an_explanation_follows_the_dialect():
    assert "with n" in parts("gillian", "R")[0].meaning
    assert "without n" in parts("gillian", "R", "original")[0].meaning


@pytest.mark.parametrize(
    ("language", "code", "short"),
    [
        ("staxromana", "X `ten` V + I", "X V+I"),
        ("milkyway", '1 2 + "a b" ` note\n!', '1 2+"a b"!'),
        ("cartinatext", "~ note\n\n  push  1\ntop\n", "push 1\ntop"),
        ("gillian", "1 2 + 3 { p }", "1 2+3{p}"),
    ],
)
def test_golf_drops_only_what_is_needless(language, code, short):
    assert shortest(Session(language), code) == short


def test_a_post_counts_bytes_and_fences_backticks():
    code = "I¬`````x`"
    post = golf_view(Entry("StaxRomana", code, code, parts("staxromana", code))).text
    assert "10 bytes in UTF-8, 9 characters" in post
    assert f"# StaxRomana, 10 bytes\n\n``````\n{code}\n``````" in post
