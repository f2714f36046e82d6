"""`check_language` finds each kind of mistake that a fifth language's author can make."""

import subprocess
import sys
from itertools import count

import pytest

from esokernel.engine import kinds
from esokernel.engine.forms import Form, printing
from esokernel.engine.instructions import Example
from esokernel.languages import find_language
from esokernel.testing import check_language
from tests.first_release.tally import LANGUAGE as TALLY

NUMBER, ANY = kinds.FLOAT, kinds.ANY
PAIR = (NUMBER, NUMBER)


def with_changed(language, glyph, **changes):
    dialects = {
        name: {**instructions, glyph: instructions[glyph]._replace(**changes)}
        for name, instructions in language.dialects.items()
    }
    return language._replace(dialects=dialects)


def complaint(language, **options):
    with pytest.raises(AssertionError) as caught:
        check_language(language, **options)
    return str(caught.value)


def test_a_true_language_passes_without_a_test_library():
    script = (
        "import sys; from esokernel.testing import check_language; check_language('staxromana');"
        "assert not {'pytest', 'hypothesis', 'unittest'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
    check_language(TALLY)


def test_a_test_may_answer_with_a_bool():
    check_language(with_changed(TALLY, "[", function=lambda a: a != 0))


@pytest.mark.parametrize(
    ("form", "says"),
    [
        (Form(PAIR, "{a} + {b}", NUMBER), "but its function gives"),
        (Form(PAIR, "{b} - {a}", NUMBER), "but its function gives"),
        (Form(PAIR, "abs({a}) - {b}", NUMBER), "but its function gives"),
        (Form(PAIR, "min({a} - {b}, 2.0**31)", NUMBER), "but its function gives"),
        (Form(PAIR, "int({a} - {b})", ANY), "(int)"),
        (Form(PAIR, "{a} - {b}", kinds.TEXT), "not of the kind that it declares"),
        (Form(PAIR, "{a} - {c}", NUMBER), "KeyError"),
        (Form(PAIR, "{a} - - ", NUMBER, raises=True), "SyntaxError"),
        (Form(PAIR, "math.fsum([{a}, -{b}])", NUMBER, raises=True), "NameError"),
        (Form(PAIR, "{a} - {b} + 0 / {b}", NUMBER), "ZeroDivisionError"),
        (Form((NUMBER,), "{a}", NUMBER), "1 kinds for 2 operands"),
        (Form((kinds.TEXT, NUMBER), "{a} - {b}", NUMBER), "fits none of the operands"),
    ],
    ids=lambda form: getattr(form, "code", ""),
)
def test_a_mistyped_form(form, says):
    text = complaint(with_changed(TALLY, "-", fast=[form]))
    assert f"- (subtract): its form {form.code!r}" in text and says in text


def test_a_form_that_prints_something_else():
    form = printing('f"{{{a}}}\\n"', NUMBER)
    assert "prints '0.0\\n'" in complaint(with_changed(TALLY, "p", fast=[form]))


def test_given_values_are_tried():
    form = Form(PAIR, "0.0 if {a} == 0.125 else {a} - {b}", NUMBER)
    language = with_changed(TALLY, "-", fast=[form])
    check_language(language)
    assert "0.125" in complaint(language, values=[0.125, 1.0])


def printing_and(action):
    def function(machine, a):
        machine.write(f"{a:g}\n")
        action(machine)

    return function


CALLS = count()


@pytest.mark.parametrize(
    ("glyph", "changes", "says"),
    [
        ("-", {"example": Example("7 3-", "5")}, "leaves '4', not '5'"),
        ("-", {"example": Example("7-", "7")}, "needs 2 values"),
        ("-", {"example": Example("7", "7")}, "does not use it"),
        ("-", {"example": Example("7", "7")}, "its forms cannot be checked"),
        ("-", {"example": Example("1[1 0-]", "")}, "still running"),
        ("p", {"example": Example("7p", "")}, "prints '7\\n', not ''"),
        ("-", {"function": lambda a, b: a - b if a > 3 else 1.0 * next(CALLS)}, "no trace could"),
        ("-", {"function": lambda a, b: a - b if a >= b else 0, "fast": ()}, "every_value"),
        ("d", {"function": lambda a: (a, a + 0)}, "does more than move values"),
        ("d", {"function": lambda a: (a, a if a else 1.0)}, "does more than move values"),
        ("d", {"function": lambda a: (a, a, a)}, "against its effect"),
        ("p", {"side_effects": False}, "prints, but does not declare side_effects"),
        ("p", {"function": printing_and(lambda m: m.stack.reverse())}, "against its effect"),
        (
            "p",
            {"function": printing_and(lambda m: m.source == "1" and m.write("!"))},
            "sees_source",
        ),
    ],
)
def test_a_false_definition(glyph, changes, says):
    assert says in complaint(with_changed(TALLY, glyph, **changes))


@pytest.mark.parametrize(
    ("action", "says"),
    [
        (lambda machine: machine.input.read_line(), "reads input"),
        (lambda machine: machine.clock.now(), "uses the clock"),
        (lambda machine: machine.variables.update(x=1.0), "sets the variables"),
        (lambda machine: machine.arrays.update(x=[]), "sets the arrays"),
    ],
)
def test_a_side_effect_that_no_example_shows(action, says):
    def function(machine, a):
        if a != 7:
            action(machine)

    changes = {"access": "stack", "side_effects": False, "example": Example("7p", "")}
    text = complaint(with_changed(TALLY, "p", function=function, reach=None, **changes))
    assert f"{says}, but does not declare side_effects=True" in text


def append_in_place(a):
    if isinstance(a, list):
        a.append(0)
    return a, a


def only(name, glyphs):
    """The language with the other instructions' forms taken out, to be checked sooner."""
    language = find_language(name)
    for glyph in language.dialects["manual"].keys() - set(glyphs):
        language = with_changed(language, glyph, fast=(), special_case=None)
    return language


@pytest.mark.parametrize(
    ("name", "glyph", "changes", "says"),
    [
        ("staxromana", "S", {"reach": 2}, "deeper than its reach of 2"),
        ("staxromana", "r", {"reach": 0}, "deeper than its reach of 0"),
        ("staxromana", ":", {"rotates": -1}, "rotates=-1"),
        ("staxromana", "&", {"agrees": lambda a, b: True}, "though `agrees` passes"),
        ("gillian", "P", {"reach": lambda n: 1}, "deeper than its reach of 1"),
        ("gillian", "I", {"agrees_on": (ANY,)}, "though `agrees_on` covers"),
        ("gillian", "p", {"function": append_in_place}, "changes a value in place"),
        (
            "staxromana",
            "S",
            {"special_case": lambda it, top: it.as_pure(max, 2, 1)},
            "special case",
        ),
    ],
)
def test_a_false_declaration(name, glyph, changes, says):
    assert says in complaint(with_changed(only(name, glyph), glyph, **changes))
