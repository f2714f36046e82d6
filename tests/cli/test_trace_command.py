import pytest

from tests.commands import call

COUNTING = ("esokernel", "trace", "-l", "milkyway", "-e", "%{6000£^}")


def test_without_a_range_the_ends_are_listed():
    status, output, _ = call(*COUNTING)
    lines = output.splitlines()[2:]  # after what the program prints
    assert status == 0 and len(lines) == 1_005 and lines[0] == "Trace: 12,002 steps"
    assert [line.split()[0] for line in lines[502:505]] == ["500", "…", "11,503"]
    assert lines[-1].endswith("last 500 steps are kept, and 11,002 between them are not.")


def test_a_range_is_listed():
    assert call(*COUNTING, "--from", "6,000", "--to", "6001")[1].splitlines()[2:] == [
        "Trace: 12,002 steps",
        " step  code  name  stack afterwards, top last  prints",
        '6,000  %{    for   "" 0 2999',
        '6,001  ^     drop  "" 0',
    ]


@pytest.mark.parametrize(
    ("options", "first", "last"),
    [("--to 2", 0, 2), ("--from 1", 1, 12_002), ("--from 12002 --to 99999", 12_002, 12_002)],
)
def test_a_range_can_be_open_or_too_long(options, first, last):
    rows = call(*COUNTING, *options.split())[1].splitlines()[4:]
    assert [row.split()[0] for row in rows] == [f"{n:,}" for n in range(first, last + 1)]


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ("--from x", "--from takes a step's number"),
        ("--to -1", "--to takes a step's number"),
        ("--from 5 --to 4", "--from 5 comes after --to 4"),
        ("--from 20000", "there is no step 20,000: the last is 12,002"),
        ("--why 20000", "there is no step 20,000: the last is 12,002"),
        ("--why first", "--why takes a step's number, from 0 up, or last"),
        ("--why 1 --to 2", "leave out --from and --to"),
    ],
)
def test_a_wrong_range_is_named(options, says):
    status, _, complaint = call(*COUNTING, *options.split())
    assert status == 2 and says in complaint


def test_a_failure_is_listed_and_then_reported():
    status, output, complaint = call(*COUNTING[:-1], "1 0/", "--from", "3")
    assert status == 1 and "   3  /     divide  DivisionByZero" in output
    assert complaint.startswith("DivisionByZero")


def test_why_prints_a_tree_in_place_of_the_steps():
    status, output, complaint = call(*COUNTING[:-1], "¢+:* 2 2-/", "-i", "3", "--why", "4")
    assert status == 1 and complaint.startswith("DivisionByZero")
    assert output.splitlines()[1:] == [
        "Where the top value after step 4 came from:",
        "9      multiply                 line 1, column 4  step 4",
        "├ 3    add                      line 1, column 2  step 2",
        "│ ├ 0  from the starting stack",
        "│ └ 3  input: read line         line 1, column 1  step 1",
        "└ 3    add                      line 1, column 2  step 2  as above",
    ]


def test_a_tree_stays_short():
    lines = call(*COUNTING[:-1], "1 1 %{50£^:3≥+}", "--why", "last")[1].splitlines()
    assert 10 < len(lines) < 30 and any(line.endswith("…") for line in lines)
