import pytest

from esokernel import Session
from esokernel.insight.explain import explain
from esokernel.insight.golf import Entry, shortest
from esokernel.views.sharing import golf_view


def parts(language, code):
    session = Session(language)
    return explain(session.language, session.parse(code))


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
