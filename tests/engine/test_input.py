"""Lines are parsed many at once, which must not show in what a program reads."""

import random
import re
from itertools import islice

import pytest

import esokernel
from esokernel import Session
from esokernel.engine.errors import EndOfInput
from esokernel.engine.input import MOST_READ_AHEAD, Input, split_lines
from esokernel.engine.limits import budget
from esokernel.engine.machine import Machine
from esokernel.languages.cartinatext.values import text_value, text_values
from esokernel.languages.milkyway.control import read_line
from esokernel.session import Console
from tests.bounded import without_origins

MANY = MOST_READ_AHEAD // 2 + 3  # lines


def random_text(rng, pieces, most):
    return "".join(rng.choices(pieces, k=rng.randrange(most)))


def test_only_a_newline_ends_a_line():
    rng = random.Random(0)
    for _ in range(2000):
        text = random_text(rng, "a\n\n\r\f\x1c\x85\u2028", 7)
        assert split_lines(text) == re.findall(r"[^\n]*\n|[^\n]+", text)


def test_lines_and_characters_in_any_order():
    rng = random.Random(0)
    for _ in range(60):
        text = random_text(rng, ["a", "b", "\n", "\n", "\r"], 300)
        rest, answers = re.sub("\r+\n", "\n", text), iter(split_lines(text))
        given = "".join(islice(answers, rng.choice([0, 5, 300])))
        reader = Input([given], lambda prompt, answers=answers: next(answers, None))
        share = rng.choice([0, 0.1, 0.5, 0.9, 1])
        while rest:
            if rng.random() < share:
                assert reader.read_character() == rest[0]
                rest = rest[1:]
            else:
                line, rest = re.fullmatch(r"(.*?)(?:\n|\Z)(.*)", rest, re.S).groups()
                assert reader.read_line() == line
            unread = reader.unread()
            assert unread == tuple(split_lines(rest)[: len(unread)])
            assert reader.upcoming(3) == list(unread[:3])
            assert reader.bookmark().input.unread() == unread
        with pytest.raises(EndOfInput):
            reader.read_character()


def test_a_last_line_without_its_ending_stays_apart_from_the_next():
    reader = Input(["a\n", "b", "", "c\nd"])
    assert reader.upcoming(9) == ["a\n", "b", "c\n", "d"] == list(reader.unread())
    assert [reader.read_line() for _ in range(4)] == list("abcd")


@pytest.mark.parametrize("interactive", [True, False])
@pytest.mark.parametrize("given", [0, 1, 2])
def test_a_carriage_return_is_dropped_by_any_route(given, interactive):
    lines, printed = ["a\r\n", "b\r\n"], []
    answers = iter(lines[given:])
    console = Console(printed.append, lambda prompt: next(answers, None), interactive)
    Session("staxromana").execute(",#,#,#,#", console, input="".join(lines[:given]))
    assert "".join(printed).split() == ["XCVII", "X", "XCVIII", "X"]


@pytest.mark.parametrize(
    ("given", "typed", "interactive", "values", "notes"),
    [
        ("", ["3\n", "a\n", "4\n"], True, [3, "a", "4"], 1),
        ("3\n", ["a\n"], True, [3, "a"], 1),
        ("", ["a\n", "3\n"], True, ["a", "3"], 0),
        ("", ["3\n", "4\n"], True, [3, 4], 0),
        ("", ["3\n", "a\n"], False, ["3", "a"], 0),
        ("3\na\n", [], True, ["3", "a"], 0),
    ],
)
def test_milky_way_says_when_typing_changed_a_lines_type(given, typed, interactive, values, notes):
    answers = iter(typed)
    reader = Input([given], lambda prompt: next(answers, None), interactive)
    machine = Machine([], reader, len, budget())
    assert [read_line(machine) for _ in values] == values
    assert len(reader.notes) == notes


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
        return (
            stdout,
            stack,
            without_origins(error),
            error and error.span,
            session.state.unread_input,
        )

    assert outcome(3) == outcome(None)
    assert compiled_sources
