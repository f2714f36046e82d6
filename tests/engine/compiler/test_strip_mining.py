"""A loop that runs in strips must stop, fail and read just where the evaluator would."""

import random

import pytest

from esokernel import Session
from esokernel.engine import hooks, input
from esokernel.engine.compiler import strip_mining
from esokernel.engine.compiler.control import MOST_NESTED_LOOPS
from tests.bounded import SMALL, ends, without_origins, written_state

TEXT = "one\ntwo 2\n\nthréé\n" * 12
NUMBERS = "".join(f"{n}\n" for n in range(60, 0, -1))
COUNT_DOWN = "push 1\nsub\ndupe\npush 0\n>\neqJump l"


@pytest.fixture(autouse=True)
def short_strips(monkeypatch):
    monkeypatch.setattr(strip_mining, "LONGEST_STRIP", 7)
    monkeypatch.setattr(input, "MOST_READ_AHEAD", 10)


def outcome(language, code, text, compile_after):
    session = Session(language, "manual", SMALL)
    session.compile_after = compile_after
    stdout, _, error = session.run(code, text)
    return stdout, without_origins(error), written_state(session)


def assert_same_both_ways(language, code, text):
    expected = outcome(language, code, text, None)
    assert outcome(language, code, text, 0) == expected, code
    assert outcome(language, code, text, 3) == expected, code


@pytest.mark.parametrize(
    ("language", "code", "text", "header"),
    [
        ("staxromana", "L{X'I-}", "", "for _ in rounds"),
        ("staxromana", "L{d#I-}", "", " in range("),
        ("staxromana", "L{,'I-}", TEXT, " in islice"),
        ("staxromana", "M{,'I-}", TEXT, " in islice"),  # the input ends
        ("staxromana", "L{,'I-}", "abcdefghijklmnopq€", " in islice"),
        ("staxromana", "L{,C-'I-}", "z" * 23 + "a", " in islice"),  # a guard fails
        ("staxromana", "L{,,''I-}", TEXT, "for _ in rounds"),
        ("staxromana", "V{IX{,'I-}.@\"I}", TEXT, " in islice"),
        ("staxromana", "I[,']", TEXT, " in chain"),
        ("staxromana", ",{',}", TEXT, " in chain"),  # rotated, until the input ends
        ("staxromana", ",{',}V", TEXT + "\0rest", " in chain"),
        ("staxromana", ",{',}", "abcdefghijklmnopq€", " in chain"),
        ("staxromana", "I,{d'+C%,}", TEXT, " in chain"),
        ("staxromana", "V{,{',X-}.I-}", TEXT, " in chain"),
        ("staxromana", "XX{I¬@{'}.I-}", TEXT, "for _ in spare"),
        ("staxromana", "XX{I¬@{'}.I-}", "ab\n" * 9 + "c€\nd", "for _ in spare"),
        ("milkyway", "40&{~¢!^1-}", NUMBERS, "for "),
        ("cartinatext", f"push 50\nl:\nread\ntop\npop\n{COUNT_DOWN}", NUMBERS, " in chain"),
        ("cartinatext", "l:\nread\npush 9\n>\neqJump l\nread", NUMBERS, " in chain"),
    ],
)
def test_each_kind_of_strip(language, code, text, header, compiled_sources):
    assert_same_both_ways(language, code, text)
    assert header in "".join(compiled_sources)


def test_lines_that_are_pushed_meet_the_limit_of_the_stack():
    assert_same_both_ways("staxromana", "I{@}", "abcdefg\n" * 400)
    assert "2,000 values" in outcome("staxromana", "I{@}", "abcdefg\n" * 400, 0)[1]


def test_generated_loops_that_count_read_and_print(compiled_sources):
    pieces = [",'", ",.", ",CX-'", "d#", "X'", '@"XI', "I¬@{'}.", ",C>(X').", "IX{,'I-}.", "$I+$"]
    for seed in range(150):
        pick = random.Random(seed)
        body = "".join(pick.choices(pieces, k=pick.randint(1, 3)))
        code = f"I III{{{pick.choice(['II', 'VII', 'XX'])}{{{body}I-}}.I-}}"
        if ends("staxromana", "manual", code, TEXT):
            assert_same_both_ways("staxromana", code, TEXT)
    assert sum(" in islice" in source for source in compiled_sources) > 20


def test_generated_loops_that_read_in_the_middle_of_a_round(compiled_sources):
    pieces = ["", "d'", "X'", "d#", ",.", "dC>(X').", "$I+$", "dCX-.", "d,+'", "I¬@{'}."]
    for seed in range(150):
        pick = random.Random(seed)
        before, after = ("".join(pick.choices(pieces, k=pick.randint(0, 2))) for _ in "ab")
        code = f"III{{I,{{{before}',{after}{pick.choice(['', 'X-', 'dC-.'])}}}..I-}}"
        assert_same_both_ways("staxromana", code, TEXT + pick.choice(["", "\0" + TEXT, "€"]))
    assert sum(" in chain" in source for source in compiled_sources) > 50


def test_a_rotated_loop_fits_in_the_deepest_nest(monkeypatch, compiled_sources):
    monkeypatch.setattr(hooks, "FREE_LINES", 100_000)
    around = MOST_NESTED_LOOPS - 1
    code = "II{" + "I{" * (around - 1) + ",{',.,X-}." + "I-}." * around
    assert_same_both_ways("staxromana", code, "abcdef\n" * 50)
    assert max(source.count("while True") for source in compiled_sources) == around + 2
