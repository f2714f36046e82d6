"""What an error says of where its values came from."""

import re
from functools import partial

import pytest

from esokernel import ProgramError, Session, run
from esokernel.engine.origins import blame
from esokernel.engine.source import line_and_column
from esokernel.insight.origins import origin_of_left, origin_of_printed
from tests.bounded import SMALL
from tests.programs import GENERATORS, statements
from tests.slow_tracker import SlowTracker
from tests.tracing import job_for


@pytest.fixture(autouse=True)
def an_idle_machine(monkeypatch):
    monkeypatch.setattr(blame, "SECONDS", 3600)


def said(error):
    return [sentence for sentence, _ in error.origins]


def test_the_origin_is_named_and_marked():
    error = run("milkyway", "3 4+ 2 2- ;; /").error
    assert error.report()[:5] == [
        "DivisionByZero: / (divide) cannot divide by zero",
        "  line 1, column 14",
        "    3 4+ 2 2- ;; /",
        "            ~    ^",
        "  The 0 came from - (subtract) at line 1, column 9, which took 2 and 2.",
    ]


@pytest.mark.parametrize(
    ("language", "code", "sentences"),
    [
        ("staxromana", "X V # # I +", ["last taken off by # (print) at line 1, column 7"]),
        ("staxromana", "X V + ¬ $", ["last taken off by + (add) at line 1, column 5"]),
        ("staxromana", "X +", []),
        ("staxromana", "MM d S", ["The MM came from the literal at line 1, column 1."]),
        ("staxromana", "MM MM +", ["The first MM came from", "The second MM came from"]),
        ("milkyway", "^ ?{:^_+_+}", ["last taken off by ^ (drop) at line 1, column 1"]),
        ("milkyway", "1^[1]§{+}", []),
        ("milkyway", "1;/", ["The 0 came from the starting stack."]),
        ("milkyway", "%{3£1;/}", ["The 0 came from % (for) at line 1, column 1, a loop over 3"]),
        ("milkyway", "9l K", ["The 1000000000 came from l (power of ten) at line 1, column 2"]),
        (
            "milkyway",
            "1 2 3 4 4Ω o",
            ["from Ω (pack list) at line 1, column 10, which took 5 values"],
        ),
        ("milkyway", '"a"Ω o', []),
        ("gillian", '2"3*"E$', ['from * (multiply) in the string "3*", run at line 1, column 6']),
        ("gillian", '"}"2*$', ['The "}}" came from * (multiply)']),
        ("cartinatext", "push w\nsetVar x\npushVar x\neqJump e\ne:", ["from push at line 1,"]),
        ("cartinatext", "push 1\narr.append nowhere", []),
        ("cartinatext", "read\npush 1\nadd", ["'w' came from input, read by read at line 1,"]),
        ("cartinatext", "push 1\nsetVar x\ntop", ["taken off by setVar (store) at line 2,"]),
        ("milkyway", "I1 2 0|+", ["taken off by | (remove) at line 1, column 7."]),
    ],
)
def test_what_is_said(language, code, sentences):
    found = said(run(language, code, input="w").error)
    assert len(found) == len(sentences) and all(map(str.__contains__, found, sentences)), found


def test_a_value_of_an_earlier_cell_is_named_as_such():
    session = Session("milkyway")
    session.run('"a"')
    assert said(session.run("o").error) == ['The "a" came from an earlier cell.']
    assert "the starting stack or an earlier cell" in said(session.run("^y").error)[0]
    session.run("1 0")
    assert said(session.run("/").error) == ["The 0 came from an earlier cell."]


@pytest.mark.parametrize(
    ("code", "start"), [("1!¢!o", 'The "word" came from input, read by ¢'), ("M!o", "The {}")]
)
def test_the_replay_neither_prints_nor_asks_nor_reads_the_time(code, start):
    printed = []
    job = job_for("milkyway", f"1O{code}", answers=["word\n", "other\n"], write=printed.append)
    with pytest.raises(ProgramError) as failure:
        job.run()
    assert said(failure.value)[0].startswith(start.format(f'"{printed[-1][:20]}'))
    assert len(printed) == code.count("!") and job.console.clock.naps == [1]
    assert job.console.ask("") == ("other\n" if "¢" in code else "word\n")


def test_a_long_run_is_given_up_within_the_time(monkeypatch):
    readings = []

    def clock():
        readings.append(len(readings) * 0.01)
        return readings[-1]

    monkeypatch.undo()
    monkeypatch.setattr(blame, "process_time", clock)
    monkeypatch.setattr(blame, "SECONDS_BETWEEN_LOOKS", -1)
    assert not run("milkyway", "%{100£^}1 0/").error.origins and 0.15 < readings[-1] <= 0.2


def test_a_run_that_succeeds_is_not_replayed(monkeypatch):
    monkeypatch.setattr(blame.Investigation, "replay", pytest.fail)
    assert not run("milkyway", "1 2/").error


def test_what_a_case_leaves_or_prints():
    def job():
        return job_for("milkyway", "2 3*!4 5+!7")

    assert origin_of_left(job(), 2).startswith("The 6 came from * (multiply) at line 1, column 4")
    assert origin_of_left(job(), 0) == 'The "" came from the starting stack.'
    assert origin_of_printed(job(), 2).startswith("The 9 came from + (add)")
    assert origin_of_left(job(), 5) == origin_of_printed(job(), 4) == ""


@pytest.mark.parametrize(
    ("code", "offset", "sentence"),
    [
        ("2 2+ 70", 0, "The 4 came from + (add) at line 1, column 4, which took 2 and 2."),
        ("2 2+ 70", 3, "The 70 came from the literal at line 1, column 6."),
        ("2m_A}", 2, "The [1 2] came from m (map) at line 1, column 2, which took 1 and 2."),
        ("2m_A} 7", 0, ""),  # a list is written in another way when it is alone
    ],
)
def test_what_a_closing_report_prints(code, offset, sentence):
    assert origin_of_printed(job_for("gillian", code, whole_program=True), offset) == sentence


@pytest.mark.parametrize("dialect", ["manual", "original"])
@pytest.mark.parametrize("language", GENERATORS)
def test_the_place_is_the_one_that_a_slow_tracker_finds(language, dialect):
    compared = 0
    for seed in range(12):
        code = ("\n" if language == "cartinatext" else " ").join(statements(language, seed))
        job = partial(job_for, language, code, dialect, limits=SMALL)
        slow = SlowTracker(job())
        for height, number in enumerate(slow.left[:3]):
            sentence = origin_of_left(job(), height)
            place = "line {}, column {}".format(
                *line_and_column(code, slow.sites[number or 0].start)
            )
            assert re.search(rf"{place}\b", sentence) if number else "line" not in sentence, code
            compared += 1
    assert compared > 5
