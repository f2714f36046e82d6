"""A constant string that is run as code is compiled in its caller's place, and nobody can tell."""

import pytest

import esokernel
from esokernel.engine.evaluator import Evaluator
from tests.engine.compiler.test_compiler import assert_same_both_ways

DIALECTS = ["manual", "original"]


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize(
    "code",
    [
        '0 9{"A"$}',
        '0 9{"1I2+"E+}',
        '0 9{3"_+"F}',
        '9m"A"E}',
        '"a" 0 0 0 0 0 9{"+"E}',
        '"a" 0 0 0 0 0 9{1"+"F}',
        '9{"_"E}',
        '9{#"7 3.R"F}',
        '9{#{"?"E}',
        '9{"2}"F}',
        '9{"300{1"E}',
        '9{"$"E}',
        '9{"p$""p$"E}',
    ],
)
def test_results_and_errors_are_those_of_a_call(code, dialect):
    assert_same_both_ways("gillian", code, dialect)


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize("code", ['0 999{"2A"E+}', '0 999{3"A"F}'])
def test_no_call_is_made(code, dialect, monkeypatch, compiled_sources):
    monkeypatch.delattr(Evaluator, "_call")
    assert esokernel.run("gillian", code, dialect=dialect).stdout == "2997\n"
    assert compiled_sources


def test_all_the_strings_of_a_run_share_its_credit_for_compiling(compiled_sources):
    assert esokernel.run("gillian", '0 40{"155{A}"#*E}').stdout == f"{155 * sum(range(40))}\n"
    assert 0 < sum(source.count("\n") for source in compiled_sources) < 12_000
