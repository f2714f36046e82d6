import gc
import re
import tracemalloc
from pathlib import Path

import pytest

import esokernel
from esokernel import Limits
from esokernel.engine.limits import UNITS
from esokernel.engine.machine import Machine


@pytest.mark.parametrize(
    ("name", "low", "language", "code"),
    [
        ("source", 5, "staxromana", "I I I I"),
        ("nesting", 2, "staxromana", "I(((.)))"),
        ("nesting", 2, "milkyway", "?{_?{_?{__}_}_}"),
        ("nesting", 2, "gillian", "1{1{1{"),
        ("calls", 1, "gillian", '"1""$"$'),
        ("stack", 50, "milkyway", "%{99£}"),
        ("size", 50, "milkyway", "99K"),
        ("size", 50, "gillian", '"a"C'),
        ("size", 2, "cartinatext", "arr a\narr.append a 1\narr.append a 1\narr.append a 1"),
        ("depth", 2, "milkyway", "[[[1]]]"),
        ("digits", 400, "milkyway", "500l"),
        ("memory", 20, "milkyway", "6lK 6lK 6lK"),
    ],
)
def test_a_limit_stops_only_what_is_beyond_it(name, low, language, code):
    error = esokernel.run(language, code, limits=Limits(**{name: low})).error
    assert error.name == "LimitExceeded" and f"%limit {name}" in error.hint
    assert "at the top of this cell" in error.hint
    assert esokernel.run(language, code).error is None


@pytest.mark.parametrize(
    ("language", "code"),
    [("milkyway", "12lK"), ("milkyway", "99ll"), ("milkyway", "15KN"), ("gillian", "1MMMMP")],
)
def test_a_huge_value_is_refused_before_it_is_made(language, code):
    esokernel.run(language, "1")
    tracemalloc.start()
    error = esokernel.run(language, code).error
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert error.name == "LimitExceeded" and peak < 5_000_000


@pytest.mark.parametrize("code", ["%{300£3lK}", "&{3lK}", "1! &{3lK}", '"a"1-', "2 3h"])
def test_a_run_is_freed_at_once_without_the_collector(code):
    gc.collect()
    gc.disable()
    try:
        before = sum(type(each) is Machine for each in gc.get_objects())
        esokernel.run("milkyway", code, limits=esokernel.Limits(stack=2_000))
        assert sum(type(each) is Machine for each in gc.get_objects()) == before
    finally:
        gc.enable()


def test_a_long_integer_is_read_and_printed():
    assert esokernel.run("milkyway", "4999l!").stdout == "1" + "0" * 4999 + "\n"
    assert esokernel.run("milkyway", "9" * 5000 + " 1+!").stdout == "1" + "0" * 5000 + "\n"


@pytest.mark.parametrize(
    ("language", "code", "top"),
    [
        ("staxromana", "I" + "{" * 100 + ".V I¬" + "}" * 100 + ".", 5),
        ("milkyway", "%{1£" * 100 + "5" + "}" * 100, 5),
        ("gillian", "1{" * 100 + "5}", 5),
    ],
)
def test_a_hundred_nested_loops_run(language, code, top):
    assert esokernel.run(language, code).stack[-1] == top


@pytest.mark.parametrize("setting", [("stak", "5"), ("stack", "0"), ("stack", "many")])
def test_a_wrong_setting_is_refused(setting):
    with pytest.raises(ValueError, match="stack"):
        Limits().with_setting(*setting)


def test_the_manual_has_the_real_limits():
    page = (Path(__file__).parents[2] / "docs/limits.md").read_text("utf-8")
    rows = re.findall(r"^\| `(\w+)` \| ([\d,]+) \| (.*) \|$", page, re.MULTILINE)
    assert rows == [(name, f"{n:,}", UNITS[name]) for name, n in Limits()._asdict().items()]
