import random

import pytest

from esokernel import Session
from esokernel.engine.instructions import Group
from esokernel.languages import find_language
from tests.bounded import SMALL, ends, without_origins, written_state
from tests.programs import statements, tangled_cartinatext

INPUT = "3\n4\nfive\n"


def measurements(value):
    """Compiled code must leave no plain list behind, and none with a wrong size."""
    if isinstance(value, list | tuple):
        return type(value), value.size, value.depth, list(map(measurements, value))
    return None


def outcome(language, dialect, code, compile_after):
    session = Session(language, None if dialect == "manual" else dialect, SMALL)
    session.compile_after = compile_after
    stdout, _, error = session.run(code, INPUT)
    failure = error and (error.span, error.stack_text)
    stack = list(map(measurements, session.state.stack))
    return (
        stdout,
        without_origins(error),
        failure,
        written_state(session),
        stack,
        session.divergences,
    )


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


def test_a_reach_is_asked_of_the_top_operand_alone(compiled_sources):
    group = Group("Stack", "stack")

    @group("≤", "roll", "… times n -- …", ("1 2 1 2≤", "2 1"), access="rearrange", reach=int)
    def roll(stack, times, n):
        top = [stack.pop() for _ in range(n)][::-1]
        stack.extend(top[times:] + top[:times])

    milkyway = find_language("milkyway")
    rolling = {**milkyway.dialects["manual"], "≤": group["≤"]}
    session = Session(milkyway._replace(dialects={"manual": rolling}))
    assert session.run("I7 8 9%{1000£^1 3≤}") == ("", (8, 9, 7), None)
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
