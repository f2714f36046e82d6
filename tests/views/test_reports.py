from esokernel import Session
from esokernel.insight.explain import explain
from esokernel.views.reports import explanation_text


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
