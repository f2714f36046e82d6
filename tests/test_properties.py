import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from esokernel import Session
from esokernel.insight.golf import shortest
from esokernel.languages import BUILT_IN, find_language
from tests.bounded import SMALL, ends, written_state
from tests.programs import statements
from tests.samples import SAMPLES

pytestmark = pytest.mark.parametrize("name", BUILT_IN)
dialects = st.sampled_from(["manual", "original"])
seeds = st.integers(0, 10**6)


def texts(name):
    """Any text at all, and jumbles of the language's own pieces, which get further."""
    instructions = find_language(name).dialects["manual"].values()
    whole = st.sampled_from([text for i in instructions for text in (i.glyph, i.example.code)])
    signs = st.sampled_from(sorted({sign for i in instructions for sign in i.usage + '"0 '}))
    gap = "\n" if find_language(name).grammar.line_based else " "
    return st.text() | st.lists(whole).map(gap.join) | st.lists(whole | signs).map("".join)


@given(data=st.data(), dialect=dialects)
def test_any_text_gives_a_result_or_an_error_with_a_place(name, data, dialect):
    code = data.draw(texts(name))
    assume(ends(name, dialect, code, "1\n2\n"))
    stdout, _, error = Session(name, dialect, SMALL).run(code, "1\n2\n")
    assert isinstance(stdout, str)
    if error:
        assert error.name != "InternalError", str(error)
        assert 0 <= error.span.start <= error.span.end <= len(code)
        assert error.message in str(error)


@given(seed=seeds, dialect=dialects)
def test_a_failed_cell_changes_nothing(name, seed, dialect):
    code = "\n".join([*statements(name, seed), SAMPLES[name].fails])
    session = Session(name, dialect, SMALL)
    session.run("arr a\nvar x" if name == "cartinatext" else SAMPLES[name].ten, "queued\n")
    assume(ends(name, dialect, code, "more\n", session.state))
    before = written_state(session)
    assume(session.run(code, "more\n").error)
    assert written_state(session) == before


@given(seed=seeds, dialect=dialects)
def test_cells_leave_what_the_whole_program_does(name, seed, dialect):
    cells = statements(name, seed)
    # These act on the program that they are in, which is then a cell: a halt, and a quine.
    knows_its_program = "$" if (name, dialect) == ("gillian", "original") else "¡"
    assume(knows_its_program not in "".join(cells) and ends(name, dialect, "\n".join(cells)))
    whole, split = Session(name, dialect, SMALL), Session(name, dialect, SMALL)
    result = whole.run("\n".join(cells))
    printed = ""
    for cell in cells:
        stdout, _, error = split.run(cell)
        printed += stdout
        if error:
            break
    assert (printed, bool(error)) == (result.stdout, bool(result.error))
    assert error or written_state(split) == written_state(whole)


@given(seed=seeds)
def test_the_golfed_spelling_runs_the_same(name, seed):
    code = "\n\n ".join(statements(name, seed))
    assume(ends(name, "manual", code))
    spaced, golfed = Session(name, limits=SMALL), Session(name, limits=SMALL)
    short = shortest(golfed, code)
    assert len(short) < len(code) or short == "".join(code.split())
    assert golfed.run(short).stdout == spaced.run(code).stdout
    assert written_state(golfed) == written_state(spaced)
