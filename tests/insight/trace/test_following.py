"""An origin in a trace is the one that a plain, slow tracker finds."""

import random

import pytest

from esokernel.engine.origins import shadow
from esokernel.insight.trace import record
from esokernel.insight.trace.following import OriginSearch, clue_to
from tests.bounded import SMALL
from tests.programs import GENERATORS, statements
from tests.slow_tracker import SlowTracker
from tests.tracing import job_for, make_fitful, traced

ANSWERS = ["5\n", "12\n", "7\n"] * 20
CHOSEN = {
    "staxromana": ["I II III IV : ? ; r $ : r + : d S V @ P X ~ V"],
    "milkyway": [
        "1 2 3 4<<>3≤4≥1|2Ω=3ß;J=0#",
        "5?{1+:_7;_}%{3£?{2n_•_>}}[1,2]§{:2Ω}",
        '2 4g 9g "a"Ω 1"b"≤ 1[2]h',
        "7[1,2]§{?{;1¡_1_2}}",
        "7 8?{;<¡_1_2}",
        "1 2+\n3;<\n4*",
    ],
    "cartinatext": ["push 1\nsetVar x\npushVar x\ndupe\nsetVar y\nvar x\nread\nswap\ndisplay\npop"],
    "gillian": [
        '1 2"p+3P"E 5P 2"_#+"F',
        'p+"_"F 3m"2m_p}"E}',
        '4"5 6"E "1 2"p$ 3{"7p"E}',
    ],
}


def origin_of(trace, clue):
    search = OriginSearch(trace, clue)
    for _ in search:
        pass
    return search


def compare(monkeypatch, language, code, dialect, seed, samples):
    def job():
        made = job_for(
            language, code, dialect, ANSWERS, len, SMALL, whole_program=True, is_file=True
        )
        return made._replace(session=made.session.scratch())

    slow, rng = SlowTracker(job()), random.Random(seed)
    if not slow.stacks:
        return 0
    with monkeypatch.context() as patch:
        make_fitful(patch, seed)
        patch.setattr(shadow, "EXPOSED_AT_LEAST", 1)
        try:
            trace = record(job())
        except KeyboardInterrupt:
            return 0
        places = [
            (number, where, origin)
            for number in range(min(len(slow.stacks), trace.recording.steps + 1))
            for where, origin in (
                *enumerate(reversed(slow.stacks[number]), 1),
                *slow.variables[number].items(),
            )
        ]
        for number, where, expected in rng.sample(places, min(samples, len(places))):
            found = origin_of(trace, clue_to(trace, number, where))
            assert found.number == expected, (code, number, where)
            if expected:
                took = [origin_of(trace, clue).number for clue in found.took]
                assert len(took) + found.origin.more == len(slow.took[expected]), (code, expected)
                assert took == slow.took[expected][found.origin.more :], (code, expected)
    return len(places)


@pytest.mark.parametrize("dialect", ["manual", "original"])
@pytest.mark.parametrize("language", GENERATORS)
@pytest.mark.parametrize(
    "seeds", [range(6), pytest.param(range(6, 70), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_random_programs(monkeypatch, language, dialect, seeds):
    joint = "\n" if language == "cartinatext" else " "
    programs = ((joint.join(statements(language, seed)), seed) for seed in seeds)
    assert sum(compare(monkeypatch, language, c, dialect, seed, 8) for c, seed in programs) > 50


@pytest.mark.parametrize("dialect", ["manual", "original"])
@pytest.mark.parametrize(
    ("language", "code"), [(language, code) for language in CHOSEN for code in CHOSEN[language]]
)
def test_chosen_programs(monkeypatch, language, code, dialect):
    assert compare(monkeypatch, language, code, dialect, 1, 40)


def test_a_distant_origin_is_reached_a_stretch_at_a_time():
    trace = traced("milkyway", "3 4+ %{20000£^}")
    search = OriginSearch(trace, clue_to(trace, trace.steps, 1))
    reached = list(search)
    assert reached == sorted(reached, reverse=True) and len(reached) > 1
    assert search.number == 3 and [clue.taken.value for clue in search.took] == [3, 4]


@pytest.mark.parametrize("number", [0, 1])
def test_a_value_from_before_the_run_is_told_by_its_place(number):
    job = job_for("milkyway", "!")
    job.session.run("0")
    trace = record(job)
    sources = [origin_of(trace, clue_to(trace, number, where)).older for where in (1, 2)]
    assert sources == ["an earlier cell", "the starting stack or an earlier cell"]


def test_a_failure_has_the_values_of_the_step_before():
    trace = traced("milkyway", "7 2 2-/")
    assert origin_of(trace, clue_to(trace, trace.steps, 1)).number == 4
