"""Seeking gives what running straight there gives, wherever the checkpoints happen to fall."""

import random

import pytest

from esokernel.insight.trace import moves, record
from esokernel.insight.trace.moments import OUTPUT_KEPT
from tests.bounded import SMALL, without_origins
from tests.programs import statements, tangled_cartinatext
from tests.tracing import StraightRun, in_words, job_for, make_fitful

ANSWERS = ["3\n", "14\n", "word\n", "5\n"] * 3
# A deep stack first, so that there is a bottom to share.
OPENINGS = {
    "staxromana": "XX{dI-} , , @",
    "milkyway": "20K= M ¢ %{3£M¢}",
    "gillian": '20{#} 2"3{_}"F',
    "cartinatext": "push 1\npush 2\ndupe\nread\n" * 4,
}
CHOSEN = [
    ("milkyway", None, "%{9£M!1O¢!'}"),
    ("milkyway", None, "30K= %{4£ ?{%{9£+}<_1_2} %{^^^^^^9£3≥} 25≥ 9Ω}"),
    ("milkyway", None, "30K= 5K§{20K= ?{%{6£^}_1_2} 3K§{::}} 1 [1.0]=;^ 20≤ 3|"),
    ("milkyway", None, "20K= %{9£ 5&{~1-} ?{•6b_¡_}}"),
    ("milkyway", None, "30K= %{3£ ?{^^^^^^ 1 2 3 4 5 6 %{9£^}_1_2} %{9£^}}"),
    ("milkyway", None, "40K= %{9£<<} %{9£^>>>1} %{5£><+} ?{<<<_1_2} %{4£?{%{3£>}_<_>}}"),
    ("milkyway", None, "30K= %{4£ ?{1 2+_<<_>} 2K§{1<} ^>}"),
    ("milkyway", "original", "%{5£¢}\n1 2+\n%{4£M!}\n\n3K§{:}\n7"),
    ("gillian", None, '20{#} 4{"2{A}" "$ 3{_+}"$ 2"_+"F "1+"E 3m_p}'),
    ("gillian", None, '3{"1 2+"$ 2{"A"$}'),
    ("gillian", None, '0"{$}7A"' + '1"{$}7A"' * 6 + "$"),
    ("gillian", "original", '20{#} "9{#}"' + '"" ' * 9 + '"9{}"' + "E" * 11 + "9{}"),
    ("gillian", "original", '20{#} 4{"9{#}"E + "$"E}'),
    ("gillian", None, "1 300.2*{_#++}"),
    ("staxromana", None, "XX{dI-} V{:r:$rI-} S X[d#I-]"),
    ("staxromana", None, "XL{dI-} X{$:$:I-}"),
    ("staxromana", None, "III{V{I-}.I-} I I¬/"),
    ("cartinatext", None, "arr a\nl:\nread\narr.append a\ngetArr a\npush 1\neqJump l"),
]


def random_program(language, seed):
    if language == "cartinatext" and seed % 3 == 0:
        return tangled_cartinatext(random.Random(seed))
    opening, separator = OPENINGS[language], "\n" if language == "cartinatext" else " "
    code = separator.join(statements(language, seed))
    return opening + separator + code.removeprefix("I ")


def over_loop(steps, number, direction):
    onwards = range(number + direction, len(steps) if direction > 0 else -1, direction)
    here = steps[number].loops
    for other in onwards:
        entered = [loop for loop in steps[other].loops if loop not in here]
        if entered or here:
            loop = entered[0] if entered else here[-1]
            rest = onwards[onwards.index(other) :]
            return next((n for n in rest if loop not in steps[n].loops), onwards[-1])
    return None


def nearest(steps, number, direction, wanted):
    onwards = range(number + direction, len(steps) if direction > 0 else 0, direction)
    return next((other for other in onwards if wanted(steps[other])), None)


def check(monkeypatch, seed, language, code, dialect):
    def job():
        seconds = 600 if seed % 4 == 1 else None  # with a deadline, the evaluator drives
        return job_for(
            language,
            code,
            dialect,
            ANSWERS,
            limits=SMALL,
            whole_program=True,
            is_file=True,
            seconds=seconds,
        )

    make_fitful(monkeypatch, seed)
    trace, rng = record(job()), random.Random(seed)
    straight = StraightRun(job(), trace.steps if trace.was_interrupted else None)
    steps = straight.steps
    assert trace.steps == len(steps) - 1 + bool(straight.error)
    assert without_origins(trace.error) == without_origins(straight.error)
    assert trace.depths.greatest == max(step.state.depth for step in steps)
    for number in rng.choices(range(len(steps)), k=12):
        for moment in trace.moments(number - rng.choice([0, 0, 1, 9]), number):
            seen = steps[moment.number]
            assert in_words(trace.language, moment.state) == in_words(trace.language, seen.state)
            assert moment.output == seen.output[-OUTPUT_KEPT - 1 :]
            assert (moment.site, moment.printed > 0) == (seen.site, seen.printed)
    for number in [] if straight.error else rng.choices(range(len(steps)), k=6):
        check_moves(trace, steps, number, rng.choice([-1, 1]))


def check_moves(trace, steps, number, direction):
    here = steps[number].instruction
    prints = nearest(steps, number, direction, lambda step: step.printed)
    again = nearest(steps, number, direction, lambda step: step.instruction == here)
    assert moves.to_output(trace, number, direction) == prints
    assert moves.to_same_instruction(trace, number, direction) == again
    assert moves.over_loop(trace, number, direction) == over_loop(steps, number, direction)


@pytest.mark.parametrize("dialect", [None, "original"])
def test_random_programs(monkeypatch, language, dialect):
    for seed in range(25):
        check(monkeypatch, seed, language, random_program(language, seed), dialect)


@pytest.mark.parametrize(("name", "dialect", "code"), CHOSEN)
def test_input_clocks_probes_and_strings(monkeypatch, name, dialect, code):
    for seed in range(8):
        check(monkeypatch, seed, name, code, dialect)
