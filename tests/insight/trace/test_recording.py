import tracemalloc
from itertools import count

import pytest

from esokernel import Limits, ProgramError, Session
from esokernel.engine.limits import MEGABYTE
from esokernel.insight.job import Job
from esokernel.insight.trace import checkpoints, moves, record, recorder, replay, schedule
from esokernel.insight.trace.depths import MOST_COLUMNS, Depths
from esokernel.insight.trace.moments import STACK_ROWS
from esokernel.languages import find_language
from esokernel.session import Console
from tests.tracing import job_for, traced


@pytest.fixture
def steady_time(monkeypatch):
    """Each step seems to take this many seconds."""

    def set_pace(seconds):
        monkeypatch.setattr(schedule, "SHARE_FOR_COPYING", 1e9)
        readings = count()
        for module in (schedule, recorder):
            monkeypatch.setattr(module, "perf_counter", lambda: next(readings) * seconds)

    return set_pace


@pytest.fixture
def replayed(monkeypatch):
    """Gains an entry for each step that is replayed."""
    steps, before = [], replay.Replay.before
    monkeypatch.setattr(replay.Replay, "before", lambda *args: steps.append(before(*args)))
    return steps


def sites(trace, *numbers):
    return [trace.moment(number).site.of(trace.source) for number in numbers]


def test_each_step_has_its_place_stack_and_output():
    trace = traced("staxromana", "X d# V")
    assert [(m.site.of(trace.source), m.state.values, m.output) for m in trace.moments(1, 4)] == [
        ("X", [10], ""),
        ("d", [10, 10], ""),
        ("#", [10], "X\n"),
        ("V", [5, 10], "X\n"),
    ]


def test_the_middle_of_a_long_run_is_a_short_replay_away(steady_time, replayed):
    steady_time(1e-5)
    trace = traced("milkyway", "%{50000£}")
    state = trace.moment(25_001).state
    assert (state.depth, state.values[0], len(state.values)) == (25_002, 24_999, STACK_ROWS)
    assert 0 < len(replayed) <= 2_000


def test_a_search_passes_by_what_cannot_match(steady_time, replayed):
    steady_time(1e-5)
    trace = traced("milkyway", "1! %{30000£^} 2!")
    assert moves.to_output(trace, 2, 1) == trace.steps
    assert moves.to_output(trace, trace.steps, -1) == 2
    assert moves.over_loop(trace, 30_000, 1) == trace.steps - 1
    assert moves.to_same_instruction(trace, 2, 1) is None
    assert len(replayed) < trace.steps / 5


def test_a_slow_step_is_never_replayed(steady_time, replayed):
    steady_time(1)
    trace = traced("milkyway", "1 2+ 3*")
    assert [m.state.values[0] for m in trace.moments(1, 5)] == [1, 2, 3, 3, 9]
    assert not replayed


def test_going_over_loops():
    trace = traced("staxromana", "II{III{I-}.I-} X")
    assert sites(trace, 3, 14, trace.steps) == ["III", ".", "X"]
    assert moves.over_loop(trace, 3, 1) == moves.over_loop(trace, 8, 1) == 14
    assert moves.over_loop(trace, 14, -1) == moves.over_loop(trace, 8, -1) == 3
    assert moves.over_loop(trace, 0, 1) == moves.over_loop(trace, 14, 1) == trace.steps
    assert moves.over_loop(trace, trace.steps, -1) == 1
    assert moves.over_loop(trace, 1, -1) is moves.over_loop(trace, trace.steps, 1) is None


def test_a_replay_never_prints_prompts_or_waits():
    printed = []
    job = job_for("milkyway", "¢!9O¢!", answers=["a\n", "b\n", "c\n"], write=printed.append)
    trace = record(job)
    assert trace.moments(0, 6)[-1].output == "a\nb\n"
    assert (printed, job.console.clock.naps) == (["a\n", "b\n"], [9])
    assert job.console.ask("") == "c\n"


def test_a_replay_leaves_the_session_alone():
    job = job_for("milkyway", "2 3h 1 1 1")
    trace = record(job)
    job.session.forget_divergences(["h"])
    state = job.session.state
    assert trace.moments(0, 6)[-1].state.depth == 6
    assert job.session.state is state and not job.session.divergences


def test_a_failure_is_the_last_step():
    trace = traced("staxromana", "I# X I¬ /")
    last = trace.moment(trace.steps)
    assert (last.number, last.site.of(trace.source), last.output) == (6, "/", "I\n")
    assert last.state.values == [0, 10]
    with pytest.raises(ProgramError, match="divide by zero"):
        trace.raise_if_stopped()


def test_code_that_never_began_has_no_trace():
    with pytest.raises(ProgramError, match="SyntaxError"):
        traced("staxromana", "I{")


def test_an_interrupted_run_is_traced_up_to_there():
    def write(text):
        if text == "700\n":
            raise KeyboardInterrupt

    job = job_for("milkyway", "&{1+!}", write=write)
    trace = record(job)
    assert trace.moment(trace.steps).state.values[0] == 700
    assert trace.moment(trace.steps).output.endswith("698\n699\n")
    assert moves.over_loop(trace, 5, 1) == trace.steps and job.session.stack == ("", 0)
    with pytest.raises(KeyboardInterrupt):
        trace.raise_if_stopped()


def test_a_run_that_is_out_of_time_can_be_replayed_later(monkeypatch):
    readings = count()
    for module in ("insight.job", "engine.limits"):
        monkeypatch.setattr(f"esokernel.{module}.perf_counter", lambda: next(readings) / 10_000)
    trace = traced("milkyway", "&{1+}", seconds=0.05)
    assert trace.error.name == "OutOfTime" and trace.moment(3).state.values[0] == 1


def test_runaway_recursion_is_traced():
    trace = traced("gillian", '"p$"p$', limits=Limits(calls=2_000))
    assert trace.error.name == "LimitExceeded" and trace.moment(2_001).place.calls == 999


def test_a_large_value_is_not_kept():
    assert traced("milkyway", "5lK").moment(3).state.values[0].type_name == "list of 100,000"


@pytest.mark.parametrize(
    "code",
    ["%{20£^^20000K}", '%{20£^^"a"500000*}', "9000K= %{20£?{<%{2£^}_1_2}^}", "%{20£^I20000K=}"],
    ids=["lists", "strings", "probes", "stacks"],
)
def test_memory_is_bounded(monkeypatch, steady_time, code):
    steady_time(0.02)
    monkeypatch.setattr(checkpoints, "MOST_BYTES", 3 * MEGABYTE)
    traced("milkyway", "1K")  # for the imports
    tracemalloc.start()
    try:
        trace = traced("milkyway", code)
        held, _ = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert trace.steps > 100 and not trace.error and held < 5 * MEGABYTE


@pytest.mark.parametrize(
    "code",
    [
        "%{30000£}",
        "30000K %{15000£^}",
        "30000K= %{2000£^2K§{}^^}",
        "90000K= %{9000£^<}",
        "90000K= %{9000£>}",
    ],
)
def test_checkpoints_share_what_has_not_changed(monkeypatch, steady_time, replayed, code):
    steady_time(1e-5)
    monkeypatch.setattr(checkpoints, "MOST_BYTES", 8 * MEGABYTE)
    trace = traced("milkyway", code)
    for number in range(0, trace.steps, trace.steps // 7):
        replayed.clear()
        assert not trace.moment(number).error and len(replayed) <= 2_000


def test_a_step_that_does_not_repeat_says_so():
    language, calls = find_language("milkyway"), count()
    fickle = language.dialects["manual"]["M"]._replace(function=lambda _: 1 // (next(calls) == 0))
    language = language._replace(dialects={"manual": {"M": fickle}})
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(schedule, "SHORTEST_STRETCH", 60)
        trace = record(Job(Session(language), "M", Console(len)))
    assert "did not happen again" in trace.moment(1).error.message


@pytest.mark.parametrize("portion", [1, 7, 300, 5_000])
def test_the_depths_do_not_depend_on_the_checkpoints(portion):
    series, depths = [n * 37 % 101 + n // 9 for n in range(1_500)], Depths()
    for first in range(0, len(series), portion):
        depths = depths.extended(first, series[first : first + portion])
    columns = [series[start : start + 8] for start in range(0, len(series), 8)]
    assert len(columns) <= MOST_COLUMNS
    assert depths == (8, tuple((min(column), max(column)) for column in columns))
