"""Lists are written a portion at a time. The text is the same as item by item."""

import json

import pytest

import esokernel

ITEMS = [1, -2.5, "", "a b", "it's", 'say "x"', "\\'\n", [], [["b"], 3], 10**700]


@pytest.mark.parametrize("count", [1, 3, 257, 700])
@pytest.mark.parametrize("item", ITEMS, ids=lambda item: repr(item)[:12])
def test_milky_way_prints_and_converts_a_list(item, count):
    items = [item, 7] * count
    stdout, stack, _ = esokernel.run("milkyway", f"{[item, 7]}{count}*!B")
    assert stdout == json.dumps(items) + "\n"
    assert stack[-1] == repr(items)[1:-1]


@pytest.mark.parametrize("count", [1, 101, 5000])
@pytest.mark.parametrize(
    ("code", "text"),
    [
        ("7", "7"),
        ("12MMMMMM", "12" + "0" * 18),
        ("9" * 310, "inf"),
        ("9" * 310 + " 0*", "NaN"),
        ('"ab"', "ab"),
        ('"ab"C', "ab" * 100),
        ("2R", "0 1 2"),
        ("5 2.", "[5 5]"),
        ("5 0.", "[]"),
    ],
    ids=lambda value: value[:12],
)
def test_gillian_prints_a_list(code, text, count):
    assert esokernel.run("gillian", f"{code} {count}.").stdout == f"{text}\n" * count
    assert esokernel.run("gillian", f"1 {code} {count}.").stdout == (
        f"1\n[{' '.join([text] * count)}]\n"
    )
