"""Lines are parsed many at once, which must not show in what a program reads."""

import random
import re

import pytest

import esokernel
from esokernel import Session
from esokernel.engine.input import LINES_AT_ONCE, Input, split_lines
from esokernel.languages.cartinatext.values import text_value, text_values

MANY = 2 * LINES_AT_ONCE + 3


def random_text(rng, pieces, most):
    return "".join(rng.choices(pieces, k=rng.randrange(most)))


def test_only_a_newline_ends_a_line():
    rng = random.Random(0)
    for _ in range(2000):
        text = random_text(rng, "a\n\n\r\f\x1c\x85\u2028", 7)
        assert split_lines(text) == re.findall(r"[^\n]*\n|[^\n]+", text)


def test_lines_and_characters_in_any_order():
    rng = random.Random(0)
    for _ in range(10):
        rest = random_text(rng, ["a", "b", "\n", "\n", "\r"], 6 * MANY)
        reader = Input(split_lines(rest))
        while rest:
            if rng.random() < 0.3:
                assert reader.read_character() == rest[0]
                rest = rest[1:]
            else:
                line, rest = re.fullmatch(r"(.*?)(?:\r?\n|\Z)(.*)", rest, re.S).groups()
                assert reader.read_line() == line
            assert "".join(reader.unread()) == rest


def test_an_input_goes_on_from_its_bookmark():
    reader = Input(f"{n}\n" for n in range(MANY))
    reader.read_line()
    bookmark = reader.bookmark()
    later = [reader.read_line() for _ in range(1, MANY)]
    again = Input.reopened(bookmark, lambda prompt: None)
    assert [again.read_line() for _ in range(1, MANY)] == later == list(map(str, range(1, MANY)))


def test_cartinatext_finds_the_same_numbers_among_many_lines():
    rng = random.Random(0)
    pieces = [*"12٣-+._eE \t\u2003w", "inf", "NaN", "inITY"]
    for _ in range(3000):
        lines = [random_text(rng, pieces, 4) for _ in range(rng.randrange(1, 4))]
        at_once, singly = text_values(lines), list(map(text_value, lines))
        assert [(type(v), str(v)) for v in at_once] == [(type(v), str(v)) for v in singly]


@pytest.mark.parametrize(
    ("last", "first"),
    [("7", 1), ("-7", 1), (" 7\r\n", 1), ("7" * 700, 1), ("x", "1"), ("\n", "1"), ("²", "1")],
)
def test_the_last_line_decides_what_milky_way_reads_first(last, first):
    assert esokernel.run("milkyway", "¢", "1\n" * MANY + last).stack[-1] == first


def test_milky_way_writes_a_whole_input_of_integers_plainly():
    assert esokernel.run("milkyway", "'", "007\n+2\n").stack[-1] == "7\n2"
    assert esokernel.run("milkyway", "'", "007\nx\n").stack[-1] == "007\nx"
    assert esokernel.run("milkyway", "'").stack[-1] == ""


@pytest.mark.parametrize("ending", ["", "x", "\u4e00\n"])
@pytest.mark.parametrize(
    ("language", "code"),
    [
        ("milkyway", "&{¢:+!^}"),
        ("milkyway", "%{300£^¢}"),
        ("staxromana", "I{,#}"),
        ("staxromana", "I{,#@~I}"),
        ("cartinatext", "l:\nread\ntop\ndupe\nadd\ntop\npop\npush 1\neqJump l"),
    ],
)
def test_a_loop_reads_the_same_compiled(language, code, ending, compiled_sources):
    def outcome(compile_after):
        session = Session(language)
        session.compile_after = compile_after
        stdout, stack, error = session.run(code, "".join(f"{n}\n" for n in range(MANY)) + ending)
        return stdout, stack, str(error), error and error.span, session.state.unread_input

    assert outcome(3) == outcome(None)
    assert compiled_sources
