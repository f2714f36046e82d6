import random
import re

import pytest

from esokernel import Session
from esokernel.insight.explain import explain
from esokernel.insight.golf import Entry, shortest
from esokernel.languages import find_language
from esokernel.session import Console
from esokernel.views.sharing import LONGEST_POST, ROOMY_POST, golf_view
from esokernel.workbench.bench import Workbench
from tests.test_links import SITE, fields_of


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


def golfed(cell, language="milkyway"):
    """The remarks, and the post."""
    views = Workbench(find_language(language)).run(cell, Console(len)).result.views
    (text,) = [view.text for view in views if "A post to paste:" in view.text]
    return text.split("A post to paste:\n\n")


def test_a_posts_explanation_is_a_staircase_of_meanings():
    post = golfed("%golf\nX(d)", "staxromana")[1]
    assert post.partition("## Explanation\n\n")[2].splitlines() == [
        "```",
        "X     push 10",
        " (    if: run the body once if the top is not nulla",
        "  d     duplicate: copy the top value",
        "   )  end of the if",
        "```",
    ]


@pytest.mark.parametrize(
    ("head", "code", "heading"),
    [
        ("%dialect original\n%check => 1024", "2 10h", " (`original` dialect), 5"),
        ("` dialect: original\n%check => 1024", "2 10h", " (`original` dialect), 5"),
        ("%check => 100", "2 10h", " (`manual` dialect), 5"),
        ("%dialect original\n%check => 2 3h", "8", " (`original` dialect), 1"),
        ("%dialect original\n%check => 6", "2 3*", ", 4"),
    ],
)
def test_a_post_names_the_dialect_that_its_cases_need(head, code, heading):
    post = golfed(f"{head}\n%golf\n{code}")[1]
    assert post.startswith(f"# Milky Way{heading} byte") and "## Test cases" in post


def test_a_post_and_its_link_have_only_the_cases_that_pass():
    remarks, post = golfed(f"%link {SITE}\n%test 2 => 4\n%test 3 => 7\n%golf\n' 2*!")
    assert "leaves out 1 failing case" in remarks
    assert "2 => 4" in post and "3 => 7" not in post
    assert fields_of(post, 2)[1:3] == ["%test 2 => 4\n'2*!", ""]


def test_a_heading_has_a_number_that_a_leaderboard_can_read():
    assert golfed(f'%golf\n"{"a" * 1198}"')[1].startswith("# Milky Way, 1200 bytes\n")


@pytest.mark.parametrize("code", ['"a\tb"', '"\x01é' + "-" * 20 + '"', '"a\x7f"', '"a\n\n', '"a '])
def test_code_that_would_not_survive_comes_with_a_hex_dump(code):
    remarks, post = golfed(f"%golf\n{code}", "gillian")
    assert bytes.fromhex("".join(re.findall("^[0-9a-f]{8}: (.*)", post, re.M))) == code.encode()
    assert ("changes tabs" in remarks) == code.endswith('"')


def test_plain_code_needs_no_hex_dump():
    assert "hex" not in golfed('%golf\n"a b\né"', "gillian")[1]


def test_a_long_explanation_is_cut_to_fit():
    remarks, post = golfed("%golf\n" + "1+" * 500)
    shown, left_out = len(re.findall("push 1|add", post)), re.search(r"and (\d+) more lines", post)
    assert ROOMY_POST * 0.9 < len(post) <= ROOMY_POST and shown + int(left_out[1]) == 1000
    assert f"{left_out[1]} lines shorter" in remarks


def test_a_link_gives_way_to_the_code_and_code_that_cannot_fit_is_said_to():
    noise = random.Random(0).randbytes(20_000).hex()
    remarks, post = golfed(f'%link {SITE}\n%golf\n"{noise}"', "gillian")
    assert len(post) <= LONGEST_POST and noise in post and "the link is left out" in remarks
    assert "the code alone is too long" in golfed(f'%golf\n"{noise * 2}"', "gillian")[0]
