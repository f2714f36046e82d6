"""What `%explain` shows."""

import pytest

from esokernel import Session
from esokernel.engine.source import display_width
from esokernel.insight.formulas.explanation import explanations
from esokernel.insight.job import Job
from esokernel.session import Console
from esokernel.views.explanation import explanation_view
from tests.programs import GENERATORS, statements


def explained(language, code, dialect="manual"):
    return explanations(Job(Session(language, dialect), code, Console(pytest.fail)))[0]


def text_of(language, code, dialect="manual"):
    return explanation_view(code, [explained(language, code, dialect)]).text


def test_it_begins_with_the_effect_and_keeps_columns_and_meanings():
    assert text_of("staxromana", "d*$(d)").splitlines() == [
        "… a b -- … a",
        "d       duplicate: copy the top value                  a  b  b",
        " *      multiply the top two values                    a  b*b",
        "  $     swap: exchange the top two values              b*b  a",
        "   (    if: run the body once if the top is not nulla  b*b  a",
        "        | One arm leaves 1 value more than the other.",
        "    d     duplicate: copy the top value                b*b  a  a",
        "     )  end of the if                                  …  a",
    ]


def test_it_follows_the_dialect():
    assert "with n" in text_of("gillian", "R")
    assert "multiply: multiply" not in text_of("gillian", "*")
    assert "without n" in text_of("gillian", "R", "original")


@pytest.mark.parametrize(
    ("language", "code", "effect"),
    [
        ("milkyway", ":*;:*+", "a b -- b*b + a*a"),
        ("milkyway", "+*", "a b c -- a*(b+c)"),
        ("milkyway", "--", "a b c -- a-(b-c)"),
        ("milkyway", "h;h", "a b c -- a**c**b"),
        ("milkyway", "hh", "a b c -- (c**b)**a"),
        ("milkyway", "ea1c", "a b -- ¬(a>b)∧1"),
        ("milkyway", "m", "a b -- a//b a%b"),
        ("milkyway", "x", "a b -- nearest_multiple(a, b)"),
        ("milkyway", "SΩ¢+", "a b -- pack_list(a, b)+input"),
        ("milkyway", "3≤", "a b c -- b c a"),
        ("milkyway", ">1+<", "a b -- a+1 b"),
        ("milkyway", '?{3e_"big"_0}', 'a -- a  if(a>3, "big", 0)'),
        ("milkyway", "=1 2+", "… a -- … 1+2"),
        ("milkyway", "1 2<", "… -- … 2 ?"),
        ("staxromana", "<", "a b -- b<a"),
        ("staxromana", "_I II r:S", "… -- sum(I, II)"),
        ("staxromana", "@X", "… -- … input…  X"),
        ("gillian", '"p*"E A', "a -- a*a + 1"),
        ("gillian", "2P+", "a b -- a b a+b"),
        ("cartinatext", "pushVar a\nmul\nsetVar y", "a′ --, y = a′*a"),
        ("cartinatext", "read\nread\nsub", "-- input1-input2"),
    ],
)
def test_the_effect_of_the_whole(language, code, effect):
    assert explained(language, code).effect == effect


@pytest.mark.parametrize(
    ("language", "code", "remarks"),
    [
        ("staxromana", "{$d+$I-}", ["each round: x y -- x+x y-I"]),
        ("staxromana", "{dI-}", ["each round: x -- x x-I", "Each round leaves 1 value more."]),
        ("staxromana", "{r..r}", ["each round: … x -- …", "Each round takes 2 values off."]),
        ("milkyway", "%{9£+}", ["each round: x -- x+element"]),
        ("milkyway", "§{:*}", ["each round gathers: item*item"]),
        ("milkyway", "§{+}", ["The stack has too few values for this."]),
        ("milkyway", "?{_1 2_^}", ["One arm leaves 3 values more than the other."]),
        ("milkyway", "?{_1+_2*}", []),
        ("gillian", '"_"F', ["each round: -- element", "Each round leaves 1 value more."]),
        (
            "cartinatext",
            "l:\ndupe\ndupe\neqJump l",
            ["each round: x -- x x", "Each round leaves 1 value more."],
        ),
        ("cartinatext", "eqJump e\npush 1\ne:", ["One arm leaves 1 value more than the other."]),
        ("cartinatext", "eqJump a\npush 5\npush 1\neqJump e\na:\npush 6\ne:", []),
    ],
)
def test_loops_and_branches(language, code, remarks):
    lines = explained(language, code).lines
    assert [text for line in lines for text in (*line.formulas, *line.warnings)] == remarks


def test_a_formula_that_grows_is_given_names():
    assert len(text_of("milkyway", ":*" * 100)) < 200 * 160
    assert explained("milkyway", ":*" * 100).effect == "a -- t33"


@pytest.mark.parametrize("language", GENERATORS)
def test_it_fits_80_columns(language):
    joint = "\n" if language == "cartinatext" else " "
    wide = [f'"{"漢" * 60}":+:+' + "?{_" * 30 + "_}" * 30] * (language == "milkyway")
    for code in [*(joint.join(statements(language, seed)) for seed in range(8)), *wide]:
        assert max(map(display_width, text_of(language, code).splitlines())) <= 80


def test_deep_nesting_is_explained():
    assert explained("staxromana", "{" * 400 + "I-" + "}" * 400).effect == "a -- ?"
