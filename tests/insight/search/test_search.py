import itertools
import subprocess
import sys
import tracemalloc
from contextlib import suppress

import pytest

from esokernel.engine.errors import OutOfTime
from esokernel.engine.limits import Budget
from esokernel.engine.source import Span
from esokernel.insight.cases import Case, split_case
from esokernel.insight.search import BadExample, Ending, Search, frontier, interning
from esokernel.insight.search.examples import ExampleProblem
from esokernel.insight.search.findings import Answer, Findings
from esokernel.insight.search.moves import instruction_moves
from esokernel.session import Session
from tests.brute_force import PIECES, SHUFFLERS, sample, shortest_by_result, shortest_shuffles

DIALECTS = ["manual", "original"]
CUBES = ["II => VIII", "III => XXVII", "V => CXXV"]
STARTS = {
    "staxromana": ["II V", "VII III"],
    "milkyway": ["2 5", '"ab"3'],
    "gillian": ["2", "7 3"],
    "cartinatext": ["push 2\npush 5", "push 7\npush 3"],
}


def search_for(language, *examples, dialect=None, seconds=120):
    cases = [Case("check", *split_case(text), Span(0, 0)) for text in examples]
    return Search(Session(language, dialect), cases, seconds)


def find(language, *examples, **options):
    search = search_for(language, *examples, **options)
    search.run()
    return search.report


def codes(report):
    return [answer.code for answer in report.answers]


def find_as_short_as(code, language, *examples, dialect):
    """Interrupts the search once it has such an answer. To rule out any shorter can take long."""

    def interrupt_if_found(report, seconds):
        if report.answers and report.answers[0].size <= len(code.encode()):
            raise KeyboardInterrupt

    search = search_for(language, *examples, dialect=dialect)
    with suppress(KeyboardInterrupt):
        search.run(interrupt_if_found)
    assert search.report.answers[0].size <= len(code.encode()), code
    return search.report


def agrees_with_brute_force(language, dialect, length, count):
    starts = STARTS[language]
    alike = float if language == "cartinatext" else repr  # there, the text 4 passes for 4.0
    for code in sample(shortest_by_result(language, dialect, starts, length), count):
        examples = [f"{start} => {start}\n{code}" for start in starts]
        report = find_as_short_as(code, language, *examples, dialect=dialect)
        sizes = [answer.size for answer in report.answers]
        assert sizes == sorted(len(each.encode()) for each in codes(report))
        for start, answer in itertools.product(starts, codes(report)):
            ours, theirs = (Session(language, dialect).run(f"{start}\n{c}") for c in (answer, code))
            assert (ours.error, ours.stdout) == (None, "")
            assert list(map(alike, ours.stack)) == list(map(alike, theirs.stack))


@pytest.mark.parametrize("dialect", DIALECTS)
def test_brute_force_finds_nothing_shorter(language, dialect):
    agrees_with_brute_force(language, dialect, length=2, count=6)


@pytest.mark.slow
def test_a_longer_brute_force_finds_nothing_shorter(language):
    agrees_with_brute_force(language, "manual", length=3, count=15)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_brute_force_finds_no_shorter_shuffle(language, dialect):
    known = shortest_shuffles(language, dialect, "abc", SHUFFLERS[language], length=3)
    assert len(known) > 3
    for after, code in sample(known.items(), 8):
        find_as_short_as(code, language, f"a b c => {' '.join(after)}", dialect=dialect)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_every_instruction_without_side_effects_is_used(language, dialect):
    used = {move.code for move in instruction_moves(Session(language, dialect))}
    glyphs = set(Session(language).instructions)
    sees_source = {"$"} if (language, dialect) == ("gillian", "original") else set()
    assert used == glyphs.intersection(PIECES[language]) - sees_source


@pytest.mark.parametrize(
    ("language", "shuffle", "shortest"),
    [
        ("staxromana", "a b c => b c a", ";;"),
        ("staxromana", "a b =>", ".."),  # and not _
        ("staxromana", "a b => a b", ""),
        ("staxromana", "d => d d", "d"),
        ("staxromana", "top next => next top", "$"),
        ("staxromana", "a b c d => d a b c", ":;r:r$"),
        ("milkyway", "a b => b a", ";"),
        ("milkyway", "a b c => b c", "3k|"),
        ("milkyway", "a b c d => d c b a", "4ΩH="),
        ("gillian", "a b => a b a b", "2P"),
        ("cartinatext", "a b => b", "swap\npop"),
    ],
)
def test_shuffles(language, shuffle, shortest):
    report = find(language, shuffle)
    assert report.answers[0].size == len(shortest.encode()) <= report.complete_bytes
    assert report.ending is Ending.FINISHED and not report.examples


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize("after", ["b c a", "c", "a b c a b c", "c b a"])
def test_a_shuffle_works_on_any_values_at_any_depth(after, dialect):
    values = {"a": '[1,"x"]', "b": "2", "c": '"text"'}
    answers = codes(find("milkyway", f"a b c => {after}", dialect=dialect))
    assert answers
    for code, deeper in itertools.product(answers, ["I", "I()", "99K="]):
        ours, theirs = (
            Session("milkyway", dialect).run(f"{deeper} {' '.join(map(values.get, names))} {rest}")
            for names, rest in [("abc", code), (after.split(), "")]
        )
        assert ours == theirs, code


@pytest.mark.slow
def test_every_order_of_four_values_is_found():
    for order in itertools.permutations("IVXL"):
        names = " ".join(order).lower()
        code = codes(find("staxromana", f"i v x l => {names}"))[0]
        ours, theirs = (
            Session("staxromana").run(f"C D {s}") for s in (f"I V X L{code}", names.upper())
        )
        assert ours == theirs


@pytest.mark.parametrize("language", ["gillian", "cartinatext"])
def test_a_shuffle_that_cannot_be_done_is_given_up(language):
    report = find(language, "a b c => b c a")
    assert (report.answers, report.ending) == ((), Ending.FINISHED)


def test_an_answer_that_minds_deeper_values_is_marked():
    first, second, *_ = find("staxromana", *CUBES).answers
    assert (first, second) == (("ddP", 3, True), ("dd**", 4, False))


def find_a_safe_one(size, language, *examples):
    def interrupt_if_found(report, seconds):
        if any(not answer.is_unsafe and answer.size <= size for answer in report.answers):
            raise KeyboardInterrupt

    search = search_for(language, *examples, seconds=280)
    with suppress(KeyboardInterrupt):
        search.run(interrupt_if_found)
    return search.report


@pytest.mark.parametrize(
    ("language", "example", "size"),
    [
        ("staxromana", "=> I¬", 3),
        ("staxromana", "II III IV V => CXX", 3),
        ("milkyway", "=> 0", 1),
        ("gillian", "=> 0 0", 2),
        pytest.param("staxromana", "=> MMMDCCCLXXXVIII", 10, marks=pytest.mark.slow),
    ],
)
def test_the_shortest_safe_answer_is_listed_too(language, example, size):
    answers = find_a_safe_one(size, language, example).answers
    safe = next(answer for answer in answers if not answer.is_unsafe)
    assert safe.size <= size and len(answers) <= 5
    before, after = split_case(example)
    below = " ".join(map(Session(language).language.number_code, range(11, 41)))
    ours, theirs = (Session(language).run(f"{below} {c}") for c in (f"{before} {safe.code}", after))
    assert ours == theirs


@pytest.mark.slow
def test_a_safe_constant_takes_little_effort(monkeypatch):
    search = search_for("staxromana", "=> MMMDCCCLXXXVIII")

    def check_effort(budget, ahead=0):
        if search._ticks > 40_000:
            raise OutOfTime("has had its effort")

    monkeypatch.setattr(Budget, "check_time", check_effort)
    search.run()
    assert ("VId*d*III*", 10, False) in search.report.answers


def test_a_safe_answer_keeps_its_place_among_shorter_ones():
    findings = Findings(lambda code: Answer(code, len(code), is_unsafe="safe" not in code))
    for code in ["a safe one", *"abcdef", "safe", "safe too"]:
        findings.offer(code)
    assert codes(findings) == [*"abcd", "safe"]


def test_a_search_ends_though_no_answer_is_safe():
    report = find("staxromana", "I II III => VI", "V X => XV")
    assert (codes(report)[0], report.ending) == ("S", Ending.FINISHED)
    assert all(answer.is_unsafe for answer in report.answers) and report.safe_bytes >= 3


def test_code_that_fits_one_value_below_but_not_two_is_unsafe():
    problem = ExampleProblem(Session("staxromana"), [Case("check", "I", "I", Span(0, 0))])
    assert problem.verify(":r").is_unsafe and not problem.verify("rr").is_unsafe


def test_no_answer_takes_a_detour():
    assert codes(find("staxromana", "I II => II I", "V X => X V"))[:3] == ["$", ":", "r"]
    assert not any("d." in code or "d$" in code for code in codes(find("staxromana", *CUBES)))


@pytest.mark.parametrize(
    ("language", "examples", "wanted"),
    [
        ("milkyway", ["=> 1000000"], "6l"),
        ("milkyway", ["=> 97"], "97"),
        ("milkyway", ["=> [0, 1, 2]"], "3K"),
        ("milkyway", ["4 => [4.0]=", "9 => [9.0]="], "1/"),
        ("staxromana", ["=> MMMDC"], "LXd*"),
        ("staxromana", ["=> I¬"], "S"),
        ("staxromana", ["=> V V"], "Vd"),
        ("staxromana", ["=> V X"], "V X"),
        ("staxromana", ["II => LXXX", "III => CXX"], "XL*"),
        ("gillian", ['"2 3+" => 5', '"7" => 7'], "E"),
        ("gillian", ["3 => 3R", "250 => 250R"], "R"),
        ("gillian", ["250R => 250R@"], "@"),
        ("cartinatext", [r"push 8\npush 2 => push 4", r"push 9\npush 3 => push 3"], "div"),
    ],
)
def test_examples(language, examples, wanted):
    report = find(language, *examples)
    assert wanted in codes(report) and report.answers[0].size == len(wanted.encode())


def test_a_move_may_do_nothing_for_one_example():
    assert "$." in codes(find("staxromana", "MMM MMM => MMM", "I V => V", "X II => II"))


def test_what_prints_is_no_answer():
    assert "div" not in codes(find("cartinatext", r"push 8\npush 0 => push 0"))


def test_a_long_literal_is_its_own_answer():
    report = find("milkyway", '=> "hello" "world"', seconds=0.01)
    assert codes(report) == ['"hello""world"'] and report.ending is Ending.OUT_OF_TIME


def test_the_dialect_decides():
    examples = ["2 5 => 32", "3 2 => 9"]
    assert codes(find("milkyway", *examples, dialect="original"))[0] == "h"
    assert codes(find("milkyway", *examples, dialect="manual"))[0] == ";h"


def test_examples_that_contradict_each_other_have_no_answer():
    report = find("staxromana", "I => II", "I => III")
    assert (report.answers, report.ending) == ((), Ending.FINISHED)


def test_a_search_with_little_memory_finds_the_same(monkeypatch):
    examples = ["II => VI", "III => XII", "V => XXX"]
    roomy = find("staxromana", *examples)
    monkeypatch.setattr(frontier, "STORED_BYTES", 20_000)
    monkeypatch.setattr(interning, "CACHED_BYTES", 50_000)
    tracemalloc.start()
    cramped = find("staxromana", *examples)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert cramped.answers[0] == roomy.answers[0] and peak < 1_000_000


@pytest.mark.parametrize(
    ("language", "examples", "complaint"),
    [
        ("milkyway", ["a b => c"], "cannot tell what c is"),
        ("milkyway", ["a a => a"], "a stands for two"),
        ("milkyway", ["a b => b a", "1 => 2"], "by itself"),
        ("milkyway", ["9999K => 1"], "up to 1,000 items"),
        ("staxromana", ["+ => I"], "fails by itself"),
        ("cartinatext", [r"push 1 => push 1\nsetVar x"], "only the stack"),
    ],
)
def test_bad_examples(language, examples, complaint):
    with pytest.raises(BadExample, match=complaint):
        search_for(language, *examples)


def test_a_kernel_imports_the_search_only_to_use_it():
    code = "import sys, esokernel.workbench.replies; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "esokernel.workbench.magics.searching" in modules
    assert "esokernel.insight.search" not in modules
