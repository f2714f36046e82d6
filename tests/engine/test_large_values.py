"""Interrupts, deadlines and the memory limit reach into work on large values."""

import itertools
import signal
import subprocess
import sys
import time

import pytest

import esokernel
from esokernel import Limits, Session
from esokernel.engine import limits
from esokernel.engine.compiler import control
from esokernel.engine.errors import OutOfTime
from esokernel.languages.milkyway import orderings
from esokernel.session import Console

NESTED = "%{190£^1Ω}"
SMALL = Limits(stack=20_000, size=100_000, digits=5_000, calls=200)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer signal")
@pytest.mark.parametrize(
    ("code", "top"),
    [
        ("99999l1Ω[1]2000000*+G 7n", (10**99999 + 2_000_000) % 7),
        ("99999l1Ω[1]2000000*+A 7n", (10**99999 + 2_000_000) % 7),
        (f"[1]2000000*{NESTED} [1]1999999*[2]+{NESTED} f", 1),
    ],
)
def test_no_call_into_c_keeps_a_signal_waiting(code, top):
    moments = [time.process_time()]
    earlier = signal.signal(signal.SIGVTALRM, lambda *_: moments.append(time.process_time()))
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.01, 0.01)
    try:
        assert esokernel.run("milkyway", code).stack[-1] == top
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, earlier)
    moments.append(time.process_time())
    assert max(map(float.__sub__, moments[1:], moments)) < 1


@pytest.mark.parametrize(("sorted_at_once", "compared_at_once"), [(9, 10**6), (2, 10**6), (1, 1)])
def test_sorting_in_parts_gives_pythons_order(sorted_at_once, compared_at_once, monkeypatch):
    monkeypatch.setattr(orderings, "_SORTED_AT_ONCE", sorted_at_once)
    monkeypatch.setattr(orderings, "_COMPARED_AT_ONCE", compared_at_once)
    items = [[[2], 1], [[1, 5]], [], [[1], 9], [[2], 1.0], [[1]], [[2]], [[1, 5], 0], [[]]]
    assert repr(esokernel.run("milkyway", f"{items}Q").stack[-1]) == repr(sorted(items))
    assert "in order" in esokernel.run("milkyway", "[[[1]],[(1,)]]Q").error.message


def seconds_to_give_up(session, code):
    start = time.process_time()
    with pytest.raises(OutOfTime) as caught:
        session.execute(code, Console(len), deadline=time.perf_counter() + 0.02)
    assert caught.value.span is not None
    return time.process_time() - start


@pytest.mark.parametrize(
    ("language", "code"),
    [
        *(("milkyway", code) for code in ("&{}", "%{999999999£^}", "9O", "11213 2h1-i")),
        *(
            ("milkyway", code)
            for code in ("&{99999E^}", "[0]99999*&{:N^}", "[[1]]9999*[[2]]9999*-")
        ),
        *(("gillian", code) for code in ("9MMM{9MMM{", '9MMM{"A"$}', '9MMM"1+"F')),
        ("staxromana", "I{d#}"),
        ("cartinatext", "again:\npush 1\neqJump again"),
    ],
)
def test_a_deadline_stops_any_code(language, code):
    assert seconds_to_give_up(Session(language, limits=SMALL), code) < 0.5


@pytest.mark.parametrize(
    ("setup", "code"),
    [("", "9999999K"), ("99999l7+", "i"), ("[1]9999999*", "G"), ("[1]999999*=", "1")],
)
def test_work_that_would_overrun_a_deadline_is_not_begun(setup, code):
    session = Session("milkyway")
    session.run(setup)
    assert seconds_to_give_up(session, code) < 0.5


def test_compiled_loops_keep_a_deadline(compiled_sources, monkeypatch):
    # The time is up after 1,000 more looks at the clock, once the loop has been compiled.
    looks = itertools.count()
    for module in (limits, control):
        monkeypatch.setattr(module, "perf_counter", lambda: next(looks) if compiled_sources else 0)
    with pytest.raises(OutOfTime):
        Session("gillian").execute("9{9MMM{A", Console(len), deadline=1000)
    assert len(compiled_sources) == 1 and next(looks) < 1010


@pytest.mark.parametrize(
    ("language", "code"),
    [
        ("milkyway", "[1]900000*§{D}"),
        ("milkyway", "[1]900000*§{150l+}"),
        ("milkyway", "[1,0]999999*0\\"),
        ("milkyway", "300l1Ω999999*F"),
        ("milkyway", '"€"2999999*C'),
        ("milkyway", '"€,"2999999*","\\'),
        ("milkyway", '%{999999£"€"+99*}'),
        ("milkyway", "[0]999999*N"),
        ("milkyway", '&{"x"999*!^}'),
        ("gillian", "1MMm1R}"),
    ],
)
def test_small_objects_count_towards_the_memory_limit(language, code):
    script = f"""
import esokernel, psutil
before = psutil.Process().memory_info().rss
result = esokernel.run({language!r}, {code!a}, limits=esokernel.Limits(memory=50))
assert "50 MB" in result.error.message, result.error
assert psutil.Process().memory_info().rss - before < 120 << 20
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_a_value_is_exported_once_however_often_it_is_on_the_stack():
    _, stack, error = Session("gillian").run("1MMRA100{p}")
    assert error is None and len(stack) == 101 and len(set(map(id, stack))) == 1
    assert isinstance(stack[0], list) and stack[0][:2] == [1, 2]


def test_exporting_goes_by_the_sessions_limits():
    (values,) = Session("gillian", limits=Limits(size=20_000_000)).run("11MMRA").stack
    assert isinstance(values, list) and values[-1] == len(values) == 11_000_001


def test_a_list_with_no_room_to_be_exported_can_still_be_read():
    _, stack, error = Session("gillian", limits=Limits(memory=100)).run("1MMRA4{pA}")
    assert error is None and [values[0] for values in stack] == [1, 2, 3, 4, 5]
    assert not isinstance(stack[-1], list) and list(stack[-1][:2]) == [5, 6]


@pytest.mark.parametrize(
    ("language", "code"),
    [
        ("staxromana", "CC{" + " LXV" * 1500 + "'" * 1500 + " I-}"),
        ("milkyway", "%{200£" + "1 " * 500 + "B!^" * 500 + "^}"),
        ("milkyway", "%{200£" + "?{2n_1+_}" * 300 + "^}"),
    ],
    ids=["pushes", "texts", "branches"],
)
def test_what_is_generated_for_a_long_body_is_bounded(language, code, compiled_sources):
    assert esokernel.run(language, code).error is None
    assert sum(map(len, compiled_sources)) < 500_000
