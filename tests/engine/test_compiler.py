import random
from itertools import product
from types import SimpleNamespace

import pytest

from esokernel import Session
from esokernel.engine.kinds import kind_of
from esokernel.languages import find_language
from esokernel.languages.cartinatext.values import text_value
from tests.bounded import SMALL, ends, written_state
from tests.programs import statements, tangled_cartinatext

INPUT = "3\n4\nfive\n"


def outcome(language, dialect, code, compile_after):
    session = Session(language, None if dialect == "manual" else dialect, SMALL)
    session.compile_after = compile_after
    stdout, _, error = session.run(code, INPUT)
    return stdout, str(error), error and error.span, written_state(session), session.divergences


def assert_same_both_ways(language, code, dialect="manual", compile_after=0):
    expected = outcome(language, dialect, code, None)
    assert outcome(language, dialect, code, compile_after) == expected, code


@pytest.mark.parametrize("dialect", ["manual", "original"])
def test_generated_programs_run_the_same_compiled(language, dialect, compiled_sources):
    for seed in range(300):
        code = "\n".join(statements(language, seed))
        if ends(language, dialect, code, INPUT):
            assert_same_both_ways(language, code, dialect, compile_after=seed % 2)
    assert len(compiled_sources) > 50


def test_tangled_jumps_run_the_same_compiled(compiled_sources):
    for seed in range(60):
        assert_same_both_ways("cartinatext", tangled_cartinatext(random.Random(seed)))
    assert len(compiled_sources) > 20


@pytest.mark.parametrize(
    ("language", "code"),
    [
        ("staxromana", "I{d}"),
        ("staxromana", "I{I+}"),
        ("milkyway", "2&{3*}"),
        ("milkyway", "9&{1-:1;/^}"),
        ("milkyway", '0%{[1,2,3,2.5,4,"a",5]£+}'),
        ("gillian", "9M{1}"),
    ],
)
def test_errors_limits_and_changes_of_type_inside_a_loop(language, code, compiled_sources):
    assert_same_both_ways(language, code)
    assert compiled_sources


def test_more_nested_loops_than_python_allows(compiled_sources):
    assert_same_both_ways("milkyway", "0" + "%{1£^" * 25 + "%{3£+}" + "}" * 25)
    assert_same_both_ways("milkyway", "0%{3£^" + "?{1_" * 120 + "1+" + "_}" * 120 + "}")
    assert_same_both_ways("gillian", "0 3{" + "1{" * 100 + "3{A}")
    assert compiled_sources


@pytest.mark.parametrize(
    ("language", "code"),
    [
        ("milkyway", '%{5£"secret"!^ ["secret"]^}'),
        ("gillian", '5{"secret"}'),
        ("cartinatext", "push 3\nsecret:\npush secret\nsetVar secret\nprint secret\narr secret\n"
         "push 1\nsub\ndupe\nneqJump end\npush 1\neqJump secret\nend:"),
    ],
)  # fmt: skip
def test_no_text_of_the_program_is_in_the_generated_source(language, code, compiled_sources):
    assert_same_both_ways(language, code)
    assert compiled_sources and "secret" not in "".join(compiled_sources)


def test_code_that_runs_briefly_is_not_compiled(compiled_sources):
    assert Session("milkyway").run("%{20£+}").stack == ("", 190)
    assert compiled_sources == []


class Operand(SimpleNamespace):
    def __str__(self):
        return self.name


VALUES = [
    *(0, 1, 2, 3, 7, -1, -7, 3999, 2**40, -(2**60)),
    *(0.0, -0.0, 1.0, 2.5, -3.5, 1e300, float("inf"), float("nan")),
    *("", "a", text_value("0"), text_value("1"), text_value("2.5")),
]


def by_form(form, operands):
    """The results, or None where the compiled code would hand over to the evaluator."""
    kinds = list(map(kind_of, operands))
    if not all(taken.covers(kind) for taken, kind in zip(form.takes, kinds, strict=True)):
        return None
    if form.divides and not operands[-1]:
        return None
    code = form.code.format_map({name: Operand(name=name, truth=name) for name in "abc"})
    try:
        result = eval(code, dict(zip("abc", operands, strict=False)))
    except (ArithmeticError, ValueError):
        assert form.raises
        return None
    result = int(bool(result)) if form.is_condition else result
    if form.within and not form.within.covers(kind_of(result)):
        return None
    promised = form.gives(*kinds) if callable(form.gives) else form.gives
    assert promised.covers(kind_of(result)) or abs(result) > 2**52, (form.code, operands)
    return [result, *(by_form(form.second, operands) if form.second else [])]


@pytest.mark.parametrize("dialect", ["manual", "original"])
def test_each_fast_form_equals_its_function(language, dialect):
    definition = find_language(language)
    values = [value for value in VALUES if definition.every_value.covers(kind_of(value))]
    for instruction in definition.dialects[dialect].values():
        for form in instruction.fast:
            compared = 0
            for operands in product(values, repeat=len(form.takes)):
                if (fast := by_form(form, operands)) is not None:
                    machine = [None] * (instruction.access == "effect")
                    slow = instruction.function(*machine, *operands)
                    slow = list(slow) if form.second else [slow]
                    assert repr(fast) == repr(slow), (instruction.name, operands)
                    compared += 1
            assert compared, instruction.name
