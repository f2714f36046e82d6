"""Loops whose values change type midway do the same compiled as evaluated."""

import random

import pytest

from esokernel import Session
from esokernel.engine.limits import Limits
from esokernel.engine.values import List
from tests.bounded import ends
from tests.engine.compiler.test_compiler import assert_same_both_ways, outcome

NAN = "[1e999]=:-"
# For each language: values in groups of one type, and pieces of a loop's body.
MILKY_VALUES = [
    ["0", "1", "7", "12"], ["-3", "4000000000", "9" * 170], ["2.5", "0.0", "-1.5", "1e308"],
    ['"a"', '"12"', '""', '"b a"', '"é\'"'], ["[]", "[3,1,2]", "[4,5]"],
    ["(1,2)", "()", "(2.5,1)"], ["[[1],[2,3]]", '["ab","c"]', '["a",1]', "[0.5,2]"],
]  # fmt: skip
MILKY_PIECES = [
    *"+-*/mnhxabcdefgijkloprtuvwyPHQ\\FGKLABCD=:;^!•J",
    "2",
    "3",
    "0",
    "7 2/",
    '"a"',
    '" "',
    "3K",
    "2Ω",
    "1Ω",
    "2ß",
    "3≤",
    ":+",
    ":b",
    "2*",
    "2;h",
    "§{:+}",
    "§{B}",
    "§{=}",
    "%{£!^}",
    "?{_1_B}",
    "?{y2e_H_}",
    NAN,
    f"{NAN}C{NAN}Cb",
    f"{NAN}:C;Cb",
    "1k#",
]
# Each makes a list whose elements the compiler knows, and there is much to do to one.
FRESH_LISTS = [
    ":3nK", "2L", ":BC", ':B" a 1"+" "\\', ':B"1"\\', ":2/2Ω", ":1+:2Ω", ":C", "3K§{2*};^",
    "2L§{B}", "0K§{B}", "[1,2]", '["a","bc"]', ':B"x"2Ω',
    "4K§{2/}", "5K§{?{2n__^}}", "3K§{?{_:_B}}", f"{NAN}1 2Ω",
]  # fmt: skip
ON_A_LIST = [
    *"HQGy=:;^!+bBCDAFJ", "2*", "1/", '"1"/', "1Ω", "3≤", "§{A}", "§{:+}", "§{y}", "§{z}", "%{£!^}",
    "%{2£^:}", "%{2£^H}", "?{_H_Q}", "?{y2e_H_}", "?{•4e_0 0/_}", *FRESH_LISTS, "[1]-",
    "[0.5]+", "§{:}", "§{?{__^}}", "§{?{__:}}",
]  # fmt: skip
# The same for lists of lists, tuples and mixed lists, some of which last from round to round.
NESTED = [
    ":3nL§{L};^", ":3nL§{:B2Ω};^", "::1+2Ω;1Ω2Ω", ":1+:2ß", "::B2Ω", "::B2ß:2Ω", ":4nL2\\", ":3nLN",
    ":5nE", "[[1,2],[3]]", "[(1,2),()]", '[["a"],["b\'","c\\""]]', "[]", "0Ω", ":BC", ":4nLF",
    ":3nK§{:2ß};^", "^", "^", f"{NAN}C:2Ω",
]  # fmt: skip
ON_NESTED = [
    *"HQGGFNy==CD::;^!!+bB", "1Ω", "2Ω", "2ß", ":+", "2*", "1\\", "[1]-", "[1]/", "[0]+", "3≤",
    "§{G}", "§{H}", "§{=}", "§{:}", "§{1Ω}", "§{A}", "§{§{2*};^}", "§{?{y1e__^}}", "§{?{•5e_z_}}",
    "%{£!^}", "%{£}", "%{£^2&{~•!^1-}^}", "%{£?{y2e_z_}^}", "%{3£^H}", "%{3£^1Ω}", "%{3£^[1]+F}",
    "%{3£^:}", "%{3£;y}", "?{•2n_H_}", "?{•3n_:_[7]}", "?{•9e_z_}", "?{_1_0}", *NESTED,
]  # fmt: skip
GILLIAN_VALUES = ["2", "0", '"a"', '"ab"', "2R", "3I2.", '"a"2.', "2R2.", "9" * 310, "210RA"]
GILLIAN_PIECES = [
    *"+*A@XIpR_#.", "2", "3", '"b"', "2P", "2.", "2*", '"A"$', '"p+"E', '"1I2"E', '"_"F', '2"_+"F',
    '"2m_}"E', '"_"E', '"p"$', '"1{"F', "2RA", '"c"2.', "2R@A", '2RA"_+"F',
    "2RA2.", "2R3R*", "2RAp+", '2"p"F', "#2.2.", "2m2RA", "2mp", "2m_2.", "2{p", "2{A",
]  # fmt: skip
CARTINA_VALUES = ["2", "2.50", "nan", "w", "2\npush 1\nadd", "1\npush 1\n=="]
CARTINA_PIECES = [
    "top", "dupe", "swap", "pushVar x", "getVar x", "dupe\nsetVar y", "getVar y", "var y",
    "push 2", "add", "div", "==", "<", "print p", "dupe\narr.append a", "getArr a", "getStr a",
    "display", "arr a", "string a b", "arr.append a c", "getArr b",
]  # fmt: skip


def milkyway(rng):
    groups = rng.choices(MILKY_VALUES, k=3)
    values = [rng.choice(group) for group in groups for _ in range(5)]
    head = rng.choice(["1 2%{{[{}]£", "[{}]§{{"]).format(",".join(values))
    return head, MILKY_PIECES, " ", "}"


def fresh_lists(rng):
    return "1 2%{12£" + rng.choice(FRESH_LISTS) + " ", ON_A_LIST, " ", "}"


def nested_lists(rng):
    start = rng.choice(["1 2", "[1][2,3]", "[[1]](2,)"])
    return start + "%{12£" + rng.choice(NESTED) + " ", ON_NESTED, " ", "}"


def gillian(rng):
    # Each round takes a value from the stack, and m carries its result off.
    values = [value for value in rng.choices(GILLIAN_VALUES, k=3) for _ in range(5)]
    return " ".join(values) + rng.choice([" 12m", " 12{"]), GILLIAN_PIECES, " ", "}"


def cartinatext(rng):
    values = [f"push {value}\n" for value in rng.choices(CARTINA_VALUES, k=3) for _ in range(5)]
    head = "".join(values) + "arr a\nvar y\npush 12\nsetVar n\nagain:\ndupe\nsetVar x\n"
    tail = "\nsetVar z\npushVar n\npush 1\nsub\ndupe\nsetVar n\npush 0\n==\nneqJump again"
    return head, CARTINA_PIECES, "\n", tail


def program(language, frame, dialect, rng):
    """Grows a body piece by piece, and mostly drops a piece that makes the program fail."""
    head, pieces, gap, tail = frame(rng)
    body = []
    for piece in rng.choices(pieces, k=10):
        code = head + gap.join([*body, piece]) + tail
        if not ends(language, dialect, code):
            continue
        if outcome(language, dialect, code, None)[1] == "None":
            body.append(piece)
        elif rng.random() < 0.1:
            return code
    return head + gap.join(body) + tail


@pytest.mark.parametrize(
    "seeds", [range(40), pytest.param(range(40, 240), marks=pytest.mark.slow)], ids=["few", "many"]
)
@pytest.mark.parametrize("dialect", ["manual", "original"])
@pytest.mark.parametrize(
    ("language", "frame"),
    [
        ("milkyway", milkyway),
        ("milkyway", fresh_lists),
        ("milkyway", nested_lists),
        ("gillian", gillian),
        ("cartinatext", cartinatext),
    ],
)
def test_a_loop_whose_values_change_type(language, frame, dialect, seeds, compiled_sources):
    for seed in seeds:
        code = program(language, frame, dialect, random.Random(seed))
        assert_same_both_ways(language, code, dialect, compile_after=seed % 4)
    assert len(compiled_sources) > len(seeds)


@pytest.mark.parametrize(
    "code",
    [
        f"%{{9£^{NAN}C}}b!",
        f"%{{9£^{NAN}C{NAN}Cb!^}}",
        f"%{{9£^{NAN}:C;Cb!^}}",
        f"9K§{{^{NAN}}}:0;=^-y!",
        "[1e999]=%{9£^::-;::-;^2Ω:=;C;Cb!^^[1e999]=}",
    ],
)
def test_each_nan_is_a_value_of_its_own(code, compiled_sources):
    assert_same_both_ways("milkyway", code)
    assert compiled_sources


def test_a_number_goes_into_an_array_as_it_was_typed(compiled_sources):
    code = "arr a\npush 5\nl:\npush 2.50\narr.append a\npush 1\nsub\ndupe\npush 0\n==\nneqJump l"
    assert outcome("cartinatext", "manual", f"{code}\ngetArr a", 0)[0] == "2.50 " * 5 + "\n"
    assert compiled_sources


@pytest.mark.parametrize(
    "body",
    [
        "K§{:}",
        "K§{?{9e_:_}}",
        "K§{?{9e__::}}",
        "K§{B}",
        "K:+",
        "K3*",
        '"ab";*:2Ω',
        "K§{K}",
        "K:2Ω:2ß",
        "1+K§{:2Ω}G",
        "K0\\:+",
        "7nKN",
        "K§{B}F",
    ],
)
def test_a_list_made_in_a_loop_meets_the_limit_at_the_same_step(body, compiled_sources):
    def failure(compile_after):
        session = Session("milkyway", limits=Limits(size=100))
        session.compile_after = compile_after
        stdout, _, error = session.run(f"%{{200£!{body}y}}")
        return stdout, error.message, error.span

    assert failure(2) == failure(None)
    assert compiled_sources


@pytest.mark.parametrize(
    "limits", [Limits(size=2), Limits(size=4), Limits(size=9), Limits(depth=1), Limits(depth=2)]
)
@pytest.mark.parametrize(
    "body", ['B"abc"+"defghi"+', ":2Ω:2Ω1Ω", "L§{L}§{1ß}", "8nK", "3nK1Ω1Ω", '6n"ab";*']
)
def test_a_value_that_is_sure_to_be_short_still_meets_a_low_limit(body, limits):
    def outcome(compile_after):
        session = Session("milkyway", limits=limits)
        session.compile_after = compile_after
        stdout, stack, error = session.run(f"%{{30£!?{{3e_{body}y_}}}}")
        return stdout, stack, error and (error.message, error.span, error.stack_text)

    assert outcome(0) == outcome(None)


@pytest.mark.parametrize("body", ["%{50£^:}", "%{50£^?{•2n_:_[1]}}", "1Ω%{£^50&{~•;1-}^}"])
def test_a_list_that_an_inner_loop_pushes_is_not_copied_each_time(body, compiled_sources):
    session = Session("milkyway")
    session.compile_after = 1
    stack = session.run(f"%{{8£300+K{body}}}").stack
    assert len({id(value) for value in stack if type(value) is List and len(value) >= 300}) == 8
    assert compiled_sources
