import struct
import subprocess
import sys

import pytest

import esokernel
from esokernel.languages.gillian import broadcasting

HUGE = "9" + "M" * 101


def bits(code):
    (values,) = esokernel.run("gillian", code).stack
    return struct.pack(f"{len(values)}d", *values)


@pytest.mark.parametrize(
    "code",
    [
        "300R 7*A",
        "30R 20R+p*",
        "20R@ 30RA*",
        "300RA p* MMMMM 3+ 7*",
        f"300R {HUGE}* MM",
        f"300R {HUGE}MM*",
        "7 300. 3*",
        "300m_p*} 9007199254740993+",
    ],
)
def test_numpy_gives_the_same_bits(code, monkeypatch):
    session = esokernel.Session("gillian")
    session.run(code)
    assert type(session.state.stack[-1]).__name__ == "Vector"
    with_numpy = bits(code)
    monkeypatch.setattr(broadcasting, "SHORTEST_VECTOR", sys.maxsize)
    assert bits(code) == with_numpy


@pytest.mark.parametrize(
    ("setup", "deadline"), [("sys.modules['numpy'] = None", "None"), ("", "0.9")]
)
def test_long_lists_work_without_numpy(setup, deadline):
    script = f"""
import sys, esokernel.session as s
from esokernel.engine import limits
limits.perf_counter = lambda: 0  # 0.9 s are left, however busy the computer is
{setup}
session = s.Session("gillian")
session.execute("300R2*", s.Console(print), deadline={deadline})
print(session.stack[0][-1], sys.modules.get("numpy"))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "600.0 None\n"


def test_different_values_look_different():
    session = esokernel.Session("gillian", "original")
    session.run('"a b" "a\nb" "a\tb" "a\\nb" "" 0R 1R 0 0 0. 0 1. 2R 1. 0 2R 1. "0" 0m} 1. $')
    shown = [session.language.show(value, 200) for value in session.state.stack]
    assert shown[:10] == [
        *('"a b"', r'"a\nb"', r'"a\tb"', r'"a\\nb"', '""'),
        *("()", "(0)", "0", "[]", "[0]"),
    ]
    assert shown[10] == "[(0 1)]" and shown[-1].startswith(r'"\"a b\" ')


def test_nothing_heavy_is_imported_until_it_is_needed():
    script = """
import sys, esokernel
for code in "3R2*", "300R2*":
    esokernel.run("gillian", code)
    print(*sorted({"numpy", "ipykernel", "IPython", "jupyter_client"} & set(sys.modules)))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "\nnumpy\n"
