from functools import partial
from time import process_time
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from esokernel import Session
from esokernel.engine import limits
from esokernel.engine.errors import InvalidSyntax
from esokernel.insight import job
from esokernel.insight.preview import cursor
from esokernel.insight.summary import state_line
from esokernel.languages import BUILT_IN, find_language
from esokernel.session import Console
from esokernel.workbench.assistance import inspection, preview_on
from esokernel.workbench.bench import Workbench
from tests.programs import statements
from tests.samples import SAMPLES

CURSOR = "▮"
START = '"", 0'  # what Milky Way's stack starts with
STOPS = "not reached: the program stops before this point"


@pytest.fixture(autouse=True, scope="module")
def time_to_spare():
    """So that a busy machine changes no answer."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cursor, "SECONDS", 0.5)
        for module in (cursor, job, limits):
            patch.setattr(module, "perf_counter", process_time)
        yield


def bench_after(language, *cells):
    bench = Workbench(find_language(language))
    for cell in cells:
        assert not bench.run(cell, Console(len)).result.error
    return bench


def seen(bench, code, cell_id=None):
    """The line, and the text that it underlines."""
    source = code.replace(CURSOR, "")
    look = partial(preview_on, bench, cell_id)
    found = inspection(bench.session, source, code.index(CURSOR), look)["metadata"]["esokernel"]
    return found["line"], found["span"] and found["span"].of(source)


@pytest.mark.parametrize(
    ("language", "code", "line"),
    [
        ("staxromana", "▮X V+", "[]"),
        ("staxromana", "X V▮+", "[X, V]"),
        ("staxromana", "X V+▮", "[XV]"),
        ("staxromana", "X▮IV I", "[XIV]"),
        ("staxromana", "X `a ▮note` I", "[X]"),
        ("staxromana", "X `an open ▮note", "[X]"),
        ("staxromana", "X▮ `an open note", "[X]"),
        ("staxromana", "X▮ 7 }", "[X]"),
        ("staxromana", "II{▮I-}", "round 1: [II]   round 2: [I]"),
        ("staxromana", "X{I-▮", "round 1: [IX]   round 2: [VIII]   round 3: [VII]   …"),
        ("staxromana", "II{I-}▮", "[nulla]"),
        ("staxromana", "I¬{▮I-}", "not reached: this loop runs no rounds"),
        ("staxromana", "I¬(X{▮})", "not reached: this branch is not taken"),
        ("staxromana", "I(X(V▮", "[I, X, V]"),
        ("staxromana", "%trace X▮", "[X]"),
        ("staxromana", "%tr▮ace\nX", "[]"),
        ("staxromana", "X\r\nV▮\r\n+", "[X, V]"),
        ("milkyway", '"a▮b" 1', f'[{START}, "ab"]'),
        ("milkyway", '"ab▮c 1\n2', f'[{START}, "ab"]'),
        ("milkyway", "[1,▮2] 3", f"[{START}, [1, 2]]"),
        ("milkyway", "[1,['a▮", f'[{START}, [1, ["a"]]]'),
        ("milkyway", "?{1_2▮_3}", f"[{START}, 2]"),
        ("milkyway", "?{1_2_3▮}", "not reached: this branch is not taken"),
        ("milkyway", "?{0_2▮", "not reached: this branch is not taken"),
        ("milkyway", "7?{1▮ `why", f"[{START}, 7, 1]"),
        ("milkyway", "?{▮}", f"[{START}]"),
        ("milkyway", "1&▮{~1-}", f"round 1: [{START}, 1]"),
        ("milkyway", "I%{9£4n?{a_▮_}I}", "round 1: [0]   round 5: [0]   round 9: [0]"),
        ("milkyway", "1@▮", f"{STOPS}   at the end: [{START}, 1]"),
        ("milkyway", "1@▮2", STOPS),
        ("milkyway", "9O▮", f"[{START}]"),
        ("milkyway", '"a"!▮', f'[{START}, "a"]'),
        ("milkyway", "%input 7\n¢▮", f"[{START}, 7]"),
        ("milkyway", "%test 3 => 9\n%test 4 => 16\n':*▮!", f"[{START}, 9]"),
        ("milkyway", "` dialect: original\n2 3h▮", f"[{START}, 8]"),
        ("cartinatext", "push 1\n▮push 2", "['1']"),
        ("cartinatext", "push 1\npu▮sh 2", "['1', '2']"),
        ("cartinatext", "push 1\nsetVar x\n~ a ▮note\npush", "[]  x = '1'"),
        ("cartinatext", "push 0\neqJump later\npush 2▮", "['2']"),
        ("cartinatext", "push 1\neqJump on\n▮\non:", "not reached: a jump passes over this point"),
        ("gillian", '1 "ab▮', '[1, "ab"]'),
        ("gillian", "0 2{1+▮}", "round 1: [1]   round 2: [2]"),
        ("gillian", "2m_A▮", "round 1: [1]   round 2: [2]   at the end: [[1 2]]"),
        ("gillian", "%dialect original\n1$▮", '[1, "1$"]'),
        ("gillian", "%dialect original\n$▮ 2", '["$ 2"]'),
        ("gillian", '"1 2+"E▮', "[3]"),
        ("gillian", "%check 2 => 4\np▮+", "[2, 2]"),
    ],
)
def test_the_line(language, code, line):
    assert seen(bench_after(language), code) == (line, None)


@pytest.mark.parametrize(
    ("language", "code", "says", "underlines"),
    [
        ("staxromana", "X I I¬/ V▮", "/ (divide) cannot divide by zero", "/"),
        ("staxromana", "X 7 V▮", "7 is not an instruction", "7"),
        ("staxromana", "I{▮I¬/}", "round 1: [I]   then / (divide) cannot divide by zero", "/"),
        ("milkyway", "1¢▮", "needs input: queue a line with %input", "¢"),
        ("milkyway", "&{}▮", "gave up at &{ (line 1, column 1): it takes too long", "&{"),
        ("milkyway", "9999999K▮", "gave up at K (line 1, column 8): it is too large", "K"),
        ("milkyway", "99999E▮", "gave up at E", "E"),
        ("milkyway", "1 \ufdd0 2▮", "U+FDD0 is not an instruction", "\ufdd0"),
        ("gillian", '"\ufdd0"E▮', "U+FDD0 is not an instruction", "E"),
        ("milkyway", "[1,-▮", "", "-"),
        ("milkyway", "%dialect odd\n1▮", "%dialect cannot take 'odd'", "%dialect odd"),
        ("milkyway", "%load big.mwg▮", "run this cell to load its file", None),
        ("cartinatext", "push 1\npus▮", "pus is not a command", "pus"),
        ("gillian", '"p$"p$▮', "gave up at $", "$"),
        ("gillian", "1 " * 9000 + "▮", "gave up: this cell is too long", None),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_run_that_stops_says_why_and_where(language, code, says, underlines):
    line, underlined = seen(bench_after(language), code)
    assert says in line and underlined == underlines


def test_it_starts_from_the_sessions_stack_and_changes_nothing(language):
    sample, bench = SAMPLES[language], bench_after(language, "%input x", SAMPLES[language].ten)
    session = bench.session
    before = session.remembered_states(), session.limits, session.language
    assert sample.shown[15] + "]" in seen(bench, f"{sample.five}\n{sample.add}▮")[0]
    seen(bench, f"%undo\n%reset\n%dialect original\n%limit stack 9\n{sample.differs}▮")
    assert (session.remembered_states(), session.limits, session.language) == before
    assert not session.dialect_is_chosen and not session.divergences


def test_with_replay_it_starts_where_the_cell_would():
    bench = bench_after("staxromana", "%replay on\nX")
    bench.run("I+", Console(len), "cell")
    assert seen(bench, "I+▮", "cell")[0] == "[XI]"
    assert seen(bench, "I+▮", "other")[0] == "[XII]"


@pytest.mark.parametrize(
    ("earlier", "code", "says"),
    [
        ("1000000K", "1 2+▮", ", 3]"),
        ("1000000K", "^▮", f"[{START}"),
        ("1000000K", "G▮", "gave up at G"),
        ("1000000K", "§{▮}", "gave up"),
        ("1000000K=", "+▮", ", 1999997]"),
        ("1000000K=", "J▮", "gave up at J"),
        ("1000000K=", "%{3000£^^}▮", "gave up"),
    ],
)
def test_what_earlier_cells_left_may_be_large_until_it_is_touched(earlier, code, says):
    assert says in seen(bench_after("milkyway", earlier), code)[0]


briefly = mock.patch.object(cursor, "SECONDS", 0.01)  # random code often runs on


def some_code(name, dialect):
    language = find_language(name)
    examples = [i.example.code for i in language.dialects[dialect].values()]
    gap = "\n" if language.grammar.line_based else " "
    programs = st.integers(0, 10_000).map(lambda seed: statements(name, seed))
    return (st.lists(st.sampled_from(examples), max_size=4) | programs).map(gap.join)


@pytest.mark.parametrize("name", BUILT_IN)
@briefly
@settings(max_examples=60)
@given(data=st.data())
def test_anywhere_it_answers(name, data):
    code = data.draw(some_code(name, "manual"))
    bench, cut = bench_after(name), data.draw(st.integers(0, len(code)))
    for text in (code[:cut] + CURSOR, code[:cut] + CURSOR + code[cut:]):
        line = seen(bench, text)[0]
        assert line and "fault in esokernel" not in line and "\ufffd" not in line


def ends_as_running_does(name, dialect, code):
    """Returns whether there was a stack to compare."""
    bench = bench_after(name, f"%dialect {dialect}\n%input 7\n%input 8")
    line = seen(bench, code + CURSOR)[0]
    if "gave up" in line or "needs input" in line or (name == "milkyway" and "M" in code):
        return False  # M is the time
    if error := bench.run(code, Console(len)).result.error:
        assert isinstance(error, InvalidSyntax) or line.endswith(error.message), code
        return False
    leaves = state_line(bench.session.language, bench.session.state, width=cursor.WIDTH)
    assert line.rpartition("at the end: ")[2] == leaves, code
    return True


@pytest.mark.parametrize("dialect", ["manual", "original"])
def test_after_each_example_it_is_what_running_leaves(language, dialect):
    examples = [i.example.code for i in find_language(language).dialects[dialect].values()]
    compared = sum(ends_as_running_does(language, dialect, code) for code in examples)
    assert compared >= len(examples) - 1


@pytest.mark.parametrize("dialect", ["manual", "original"])
@pytest.mark.parametrize("name", BUILT_IN)
@briefly
@settings(max_examples=60)
@given(data=st.data())
def test_at_the_end_of_any_code_it_is_what_running_leaves(name, dialect, data):
    code = data.draw(some_code(name, dialect))
    cut = data.draw(st.just(len(code)) | st.integers(0, len(code)))
    ends_as_running_does(name, dialect, code[:cut] + data.draw(st.sampled_from(["", " ", "\n\n"])))


def test_whole_code_is_parsed_once(language, monkeypatch):
    texts, parse = [], Session.parse
    monkeypatch.setattr(Session, "parse", lambda *given: texts.append(given[1]) or parse(*given))
    code = SAMPLES[language].loop
    assert cursor.preview(job.Job(Session(language), code, Console(len)), code.rindex("\n")).stacks
    assert len(texts) == 1
