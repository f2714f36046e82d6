import pytest

import esokernel
from esokernel import Session
from esokernel.state import UNDO_STEPS


def test_a_whole_program_has_its_closing_report_and_a_cell_does_not():
    assert esokernel.run("gillian", "1I2+") == ("3\n", (3.0,), None)
    assert Session("gillian").run("1I2+") == ("", (3.0,), None)


def test_what_a_failed_cell_printed_stays():
    assert Session("milkyway").run("7! 0/")[:2] == ("7\n", ("", 0))


def test_unread_input_waits_for_the_next_cell():
    session = Session("cartinatext")
    session.run("read", "a\nb\n")
    assert session.run("read\nread").error.name == "EndOfInput"
    assert session.run("read").stack == ("a", "b")


def test_undo_takes_back_cells_and_resets():
    session = Session("staxromana")
    session.run("X")
    session.run("V")
    session.reset()
    stacks = [session.stack]
    while session.undo():
        stacks.append(session.stack)
    assert stacks == [(), (10, 5), (10,), ()]


@pytest.mark.parametrize(("cell", "kept"), [("1", UNDO_STEPS), ("I 900000K", 2)])
def test_undo_is_bounded_by_count_and_by_size(cell, kept):
    session = Session("milkyway")
    for _ in range(kept + 5):
        session.run(cell)
    assert len(session.history) == kept


@pytest.mark.parametrize(
    ("arguments", "says"), [(["gilian"], "Did you mean gillian"), (["gillian", "new"], "manual")]
)
def test_an_unknown_language_or_dialect_is_refused(arguments, says):
    with pytest.raises(ValueError, match=says):
        Session(*arguments)
