import tracemalloc
from itertools import product
from random import Random

import pytest

from esokernel import Session
from esokernel.engine.bytecode.lowering import lower
from esokernel.engine.bytecode.stack_depth import is_self_contained
from esokernel.engine.errors import InvalidSyntax
from esokernel.engine.instructions import Group, instruction_sets
from esokernel.engine.values import repeat_text
from esokernel.languages import find_language, staxromana
from esokernel.session import Console
from tests.bounded import SMALL, written_state


def sentences(language, code):
    session = Session(language)
    session.run(code)
    return list(session.divergences.values())


@pytest.mark.parametrize(
    ("language", "code", "place", "ours", "theirs"),
    [
        ("cartinatext", "push 1\npush 2\n<", "3, column 1: < (less than)", "gave 1", "gives 0"),
        ("staxromana", "V X &", "1, column 5: & (and)", "gave I", "gives L"),
        ("staxromana", "M M &", "1, column 5: & (and)", "gave I", "stops with an error"),
        ("staxromana", "I I |", "1, column 5: | (or)", "gave I", "gives II"),
        ("milkyway", "2 10h", "1, column 5: h (power)", "gave 100", "gives 1024"),
        ("milkyway", "1i", "1, column 2: i (is prime)", "gave 0", "gives 1"),
        ("milkyway", "2 2g", "1, column 4: g (root)", "gave 1.4142135623730951", "gives 1"),
        ("milkyway", "[1,2]F", "1, column 6: F (pair sums)", "gave [3]", "gives [[1, 2]]"),
        ("milkyway", "2 99999h", "1, column 8: h (power)", "gave 9999800001",
         "gives a result too large to work out here"),
        ("gillian", "2R", "1, column 2: R (range)", "gave (0 1 2)", "gives (0 1)"),
        ("gillian", "I", "1, column 1: I (times one)", "gave 0", "gives nothing"),
        ("gillian", '1"2+"E', "1, column 6: E (execute)", "gave 3", "gives 1 then 2"),
        ("gillian", '"A"$', "1, column 4: $ (evaluate)", "ran its string as code",
         r'gives "\"A\"$"'),
        ("gillian", '1"9M{A}"E', "1, column 9: E (execute)",
         "let its string use the values beneath it", "gives the string a stack of its own"),
        ("gillian", '1 1"2R"F', "1, column 8: R (range)", "gave (0 1 2)", "gives (0 1)"),
    ],
)  # fmt: skip
def test_a_difference_is_worded(language, code, place, ours, theirs):
    expected = f"Line {place} {ours}, and in the original dialect it {theirs}."
    assert sentences(language, code) == [expected]


MILKY = ["0", "1", "2", "4", "9", "27", "3k", "[2.0]=", "[.5]=", '"a"', "[]", "[1]", "[1,2]", ""]
GILLIAN = ["", "0", "2", '"a"', '"A"', '"1 2+"', '"p"', '"1P"', '"_"', "2R", "2R 2.", "7 2."]
CASES = {
    "staxromana": (["", "I¬", "I", "II", "M"], "&|"),
    "milkyway": (MILKY, "hgiF+"),
    "gillian": (GILLIAN, "IRE"),
    "cartinatext": (["", "push 1", "push 1.0", "push 2", "push nan", "push a"], ["<", ">="]),
}


def test_it_speaks_exactly_when_the_dialects_differ(language):
    values, glyphs = CASES[language]
    for a, b, glyph in product(values, values, glyphs):
        ours, theirs = Session(language), Session(language, "original")
        ours.run(f"{a}\n{b}")
        ours.divergences.clear()
        theirs.state = ours.state
        error, other_error = ours.run(glyph).error, theirs.run(glyph).error
        if error:
            assert len(error.notes) == (other_error is None), (a, b, glyph)
        else:
            differs = other_error is not None or written_state(ours) != written_state(theirs)
            assert (glyph in ours.divergences) == differs, (a, b, glyph)


@pytest.mark.parametrize(
    ("language", "code", "glyph"),
    [
        ("staxromana", "M{d I= I+ I&. I-}", "&"),
        ("staxromana", "M{d I= I|. I-}", "|"),
        ("milkyway", "2000&{~:i^1-}", "i"),
        ("milkyway", "%{2000£:1999b;:*+2;g^}", "g"),
        ("milkyway", "%{2000£1999b2+2h^}", "h"),
        ("cartinatext", "push 900\na:\npush 1\nsub\ndupe\npush 0\n==\npush 0\n>\nneqJump a", ">"),
    ],
)
def test_a_late_round_of_a_compiled_loop_is_noticed(language, code, glyph, compiled_sources):
    compiled, evaluated = Session(language), Session(language)
    evaluated.compile_after = None
    assert compiled.run(code) == evaluated.run(code)
    assert compiled.divergences == evaluated.divergences and list(compiled.divergences) == [glyph]
    assert compiled_sources


@pytest.mark.parametrize("code", ["99999 2h", "20000 20001h", "200000KF"])
def test_large_results_are_noticed(code):
    assert len(sentences("milkyway", code)) == 1


@pytest.mark.parametrize(
    ("language", "code"),
    [("milkyway", "9999 9999h"), ("gillian", '7"9M{1}"E'), ("gillian", "7 99M.I")],
)
def test_large_results_that_agree_are_not(language, code):
    assert sentences(language, code) == []


@pytest.mark.parametrize("code", ['7"6M{}A"E', '7 8"6M{}2P"E', '7 8"6M{1+}+"E', '7"5MM 1.p+"E'])
def test_a_string_that_is_too_long_to_try_is_no_agreement(code):
    ours, theirs = Session("gillian"), Session("gillian", "original")
    is_different = repr(ours.run(code)) != repr(theirs.run(code))
    assert ("E" in ours.divergences) == is_different == ("MM" not in code)


def test_only_a_string_that_cannot_reach_beneath_is_taken_to_agree():
    random, verdicts = Random(17), set()
    for _ in range(1500):
        text = "".join(random.choices(["1 ", "2 ", "3{", "2m", *"+Ap}_PI"], k=random.randint(1, 7)))
        ours, theirs = Session("gillian", "manual", SMALL), Session("gillian", "manual", SMALL)
        try:
            verdicts.add(is_safe := is_self_contained(lower(ours.parse(text))))
        except InvalidSyntax:
            continue
        if is_safe and not theirs.run(text).error:
            assert repr(ours.run(f"7 8 9 {text}").stack) == repr((7.0, 8.0, 9.0, *theirs.stack))
    assert verdicts == {True, False}


@pytest.mark.slow
@pytest.mark.parametrize("language", ["gillian", "milkyway"])
def test_no_program_differs_without_a_note(language):
    pieces = {
        "gillian": ["7 ", "2 ", '"6M{}A"E', '"6M{1}"E', '"9M{}2P"E', '"+"E', '"a"', *"RI+pA."],
        "milkyway": ["2 ", "3 ", "3000l", "99999K", '"a"', "[1,2]", *"hgF+:;^y"],
    }
    random, differing = Random(18), 0
    for _ in range(150):
        code = "".join(random.choices(pieces[language], k=random.randint(2, 5)))
        ours, theirs = Session(language), Session(language, "original")
        error, other_error = ours.run(code).error, theirs.run(code).error
        if bool(error) != bool(other_error) or written_state(ours) != written_state(theirs):
            differing += 1
            assert ours.divergences or (error and error.notes), code
    assert differing > 20


def language_where_w_differs(ours, theirs, effect="a -- b", **options):
    group = Group("Extra", "io")
    group("w", "test", effect, ("1w", ""), **options)(ours)
    group("w", "test", effect, ("1w", ""), dialect="original", **options)(theirs)
    base = find_language("milkyway")
    sets = instruction_sets([group])
    return base._replace(dialects={name: {**base.dialects[name], **sets[name]} for name in sets})


@pytest.mark.parametrize(
    ("code", "ours", "theirs", "options"),
    [
        ("1w", lambda a: "a" * 5000 + "b", lambda a: "a" * 5000 + "c", {}),
        ("1w", lambda a: repeat_text("a", 10**6), lambda a: repeat_text("b", 10**6), {}),
        ("300K=w", lambda m, a: m.stack.rotate(), lambda m, a: None, {"access": "stack"}),
        ("1w", lambda m, a: m.input.read_line(), lambda m, a: m.input.read_line() * 2,
         {"access": "effect"}),
    ],
    ids=["late in a value", "both too large", "a deep stack", "input that is asked for"],
)  # fmt: skip
def test_a_difference_beyond_a_dry_runs_room_is_noted(code, ours, theirs, options):
    session = Session(language_where_w_differs(ours, theirs, **options))
    session.execute(code, Console(len, lambda prompt: "typed\n"))
    assert list(session.divergences) == ["w"]


def test_the_other_result_is_never_large():
    tracemalloc.start()
    sentences("milkyway", "2 300000h")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 37_000  # the size of the other power


@pytest.mark.parametrize(
    ("language", "code"),
    [
        ("gillian", "1$"),
        ("gillian", '"-"$'),
        ("gillian", '"a" "A"E'),
        ("gillian", '1"1$"F'),
        ("milkyway", '"a"o'),
        ("milkyway", "I1+"),
        ("milkyway", "%{999£998b?{_[]_1}o^^}"),
        ("milkyway", "999999 2h"),
        ("milkyway", "3000l 2h By!"),
        ("gillian", '"a" "6M{}A"E'),
        ("gillian", '"a" "2CM{}A"E'),
    ],
)
def test_an_error_that_original_lacks_says_so_every_time(language, code):
    session = Session(language)
    for _ in range(2):
        (note,) = session.run(code).error.notes
        assert "original" in note
    assert Session(language, "manual").run(code).error.notes == []


@pytest.mark.parametrize(
    ("language", "code"),
    [
        ("gillian", '"-"E'),
        ("gillian", "1E"),
        ("milkyway", "1 0/"),
        ("milkyway", "12lK"),
        ("milkyway", "9l 9lh"),
        ("gillian", '7"2CM{}_"E'),
    ],
)
def test_an_error_of_both_dialects_has_no_note(language, code):
    assert Session(language).run(code).error.notes == []


@pytest.mark.parametrize("code", ['"a"1-', '"a"2h', "I1+"])
def test_a_mistake_that_original_forgives_is_still_called_one(code):
    notes = Session("milkyway").run(code).error.notes
    assert notes == ["The original dialect would only hide this mistake."]


def test_nothing_is_said_once_a_dialect_is_chosen():
    for session, code in (
        (Session("milkyway", "manual"), "1i"),
        (Session("milkyway"), "`dialect: manual\n1i"),
    ):
        session.run_program(code)
        assert session.divergences == {}


def test_the_first_sentence_outlives_an_error():
    session = Session("milkyway")
    assert session.run("1i z").error
    session.run("\n0i")
    assert session.divergences["i"].startswith("Line 1, column 2")


def test_a_file_of_several_lines_is_noticed_and_a_cell_is_not():
    session = Session("milkyway")
    session.run("1\n2")
    session.run_program("\n1!\n\n")
    assert session.divergences == {}
    session.run_program("1!\n\n2!")
    (sentence,) = session.divergences.values()
    assert sentence.startswith("Line 3") and "original" in sentence


def test_another_languages_definitions_are_compared_without_side_effects():
    group = Group("Extra", "io")
    described = ("w", "write", "a --", ("Iw", ""))
    group(*described, access="effect")(lambda machine, a: machine.write(f"{a}"))
    group(*described, access="effect", dialect="original")(lambda m, a: m.write(f"{a % 500}"))
    group("{", "while", "a -- a", ("I{.}", ""), keeps=True, dialect="original")(lambda a: a > 1)
    groups = [staxromana.arithmetic.arithmetic, staxromana.stack.stack, staxromana.stack.control]
    language = find_language("staxromana")._replace(dialects=instruction_sets([*groups, group]))
    session, printed = Session(language), []
    session.execute("D{d D$- I+ w I-}", Console(printed.append))
    assert printed == [str(number) for number in range(1, 501)]
    assert list(session.divergences.values()) == [
        "Line 1, column 2: { (while) found its test true, "
        "and in the original dialect it finds it false.",
        "Line 1, column 12: w (write) printed '500', and in the original dialect it prints '0'.",
    ]  # fmt: skip
