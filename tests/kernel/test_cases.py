import html
import re

import pytest

from esokernel.engine.source import Span
from esokernel.insight import cases
from esokernel.insight.job import Job
from esokernel.languages import find_language
from esokernel.session import Console, Session
from esokernel.workbench.bench import Workbench
from tests.samples import SAMPLES

# A program, an input, and what it prints for that.
PROGRAMS = {
    "staxromana": ('@r"', "AMOR", "ROMA"),
    "milkyway": ("':*!", "3", "9"),
    "cartinatext": ("read\nread\nadd\ntop\nprint done", r"1\n2", r"3.0\ndone"),
    "gillian": ("3 4+", "", "7"),
}
SILENT = Console(len)
HOLDS_FOUR = "%check => arr a\\narr.append a 4\narr a"


def check_of(sample):
    sides = sample.ten, f"{sample.five}\n{sample.ten}\n{sample.add}"
    return "%check " + " => ".join(map(cases.as_one_line, sides))


def run(name, source):
    return Workbench(find_language(name)).run(source, SILENT)


def test_cases_pass_and_leave_the_stack_alone(kernel, language):
    sample, (code, given, prints) = SAMPLES[language], PROGRAMS[language]
    before = kernel.run(sample.five).values
    tested = kernel.run(f"%test {given} => {prints}  \n{code}")
    assert tested.ok and tested.stdout == "" and "1 of 1 case passed" in tested.text
    assert f"{len(code.encode())} bytes" in tested.text
    assert kernel.run(f"{check_of(sample)}\n{sample.five}\n{sample.add}").ok
    assert kernel.run("").values == before


def test_a_failed_case_fails_the_cell_and_shows_what_came(kernel, language):
    sample = SAMPLES[language]
    failed = kernel.run(f"{check_of(sample)}\n{sample.ten}\n{sample.add}")
    assert failed.reply["ename"] == "CaseFailed" and "bytes" not in failed.text
    assert "✗ fail" in failed.text and f"{sample.shown[15]}]" in failed.text


def test_cases_without_code_are_listed(kernel, language):
    listed = kernel.run(f"{check_of(SAMPLES[language])}\n%test a => b\n")
    assert listed.ok and "2 cases" in listed.text


def test_a_case_that_runs_on_ends_and_the_others_run(kernel_named):
    outcome = kernel_named("milkyway").run("%test 1 => 1\n%test 0 => 0\n'&{~}!")
    assert "still running after 2 seconds" in outcome.text and "1 of 2 cases passed" in outcome.text


def test_an_interrupt_stops_all_cases(kernel_named):
    stopped = kernel_named("milkyway").interrupt_while("%test => 1\n" * 30 + "&{}")
    assert stopped.reply["ename"] == "KeyboardInterrupt"


def test_the_first_failing_case_is_traced(kernel_named):
    outcome = kernel_named("milkyway").run("%trace\n%test 2 => 4\n%test 7 => 0\n%test 5 => 0\n':*!")
    trace = outcome.displays[1]["text/plain"]
    assert "Trace: 4 steps" in trace and "49" in trace and outcome.stdout == ""


def test_a_post_lists_the_cases(kernel_named):
    post = kernel_named("milkyway").run("%golf\n%test 3 => 9\n%test 4 => 16\n' : * !").text
    assert "3 => 9" in post and "4 => 16" in post and "':*!" in post


@pytest.mark.parametrize(
    ("text", "sides"),
    [
        ("a => b => c", ("a", "b => c")),
        ("=> b", ("", "b")),
        ("a =>", ("a", "")),
        ("=>", ("", "")),
        ("a=>b => c", ("a=>b", "c")),
        (r"a\nb => c\\n", ("a\nb", r"c\n")),
    ],
)
def test_the_first_arrow_splits_a_case(text, sides):
    assert cases.split_case(text) == sides


@pytest.mark.parametrize(
    ("name", "source", "passes"),
    [
        ("milkyway", "%check => 1\n2 2/", False),
        ("milkyway", '%check => "1"\n1', False),
        ("milkyway", "%check 1 => 1\n:", False),
        ("milkyway", '%test => a\n" a"!', False),
        ("milkyway", '%test => a\n"a"!""!', True),
        ("milkyway", '%test => a\n"a"!%{9999£""!}"b"!', False),
        ("milkyway", "%test =>\n¢", False),
        ("milkyway", "%check 2 3 => 8\n` dialect: original\nh", True),
        ("cartinatext", "%check push 2 => push 4\ndupe\nadd", True),
        ("cartinatext", r"%check push 2 => push 2\nsetVar x" + "\nsetVar y", False),
        ("cartinatext", "%check => push 007\npush 7", False),
        ("cartinatext", "%check => push 7.0\npush 7", False),
        ("cartinatext", "%check => push 12345678901234567890\npush 12345678901234567891", False),
        ("cartinatext", f"{HOLDS_FOUR}\npush 2\ndupe\nadd\narr.append a", True),
        ("cartinatext", f"{HOLDS_FOUR}\npush 4\narr.append a", True),
        ("cartinatext", f"{HOLDS_FOUR}\npush 04\narr.append a", False),
    ],
)
def test_what_counts_as_a_pass(name, source, passes):
    error = run(name, source).result.error
    assert (error and error.name) == (None if passes else "CaseFailed")


@pytest.mark.parametrize(
    ("source", "says"),
    [
        ("%test 3 9\n1", "%test needs an arrow"),
        ("%check 1 0/ => 1\n1", "1 0/ fails by itself"),
        ("%check 1 => ?{\n", "fails by itself"),
        ("%test => 1\n?{", "never closed"),
    ],
)
def test_a_slip_is_named(source, says):
    assert says in run("milkyway", source).result.error.message


@pytest.mark.parametrize(
    ("name", "source", "says", "marks"),
    [
        ("milkyway", "%check 3 => 14\nL§{:*}G", "has one value too many", ["[0, 1, 2, 3]"]),
        ("milkyway", "%check 1 => 1 2 3\n:^", "has 2 values too few", ["2, 3"]),
        ("milkyway", "%check => 1\n2 3", "one value too many, and one is 2, not 1", ["1", "2"]),
        ("milkyway", "%check => 1\n2 2/", "is the float 1.0, not the integer 1", ["1", "1.0"]),
        ("milkyway", "%check 1 2 => 2 1\n:^", "the right values, in another order", ["2", "1"]),
        ("milkyway", "%check => 99L\n98L[5]+", "the top value differs where", ["99", "5"]),
        ("gillian", "%check => 1 2 30{7}\n1 3 30{7}", "value 31 from the top is 3", ["2", "3"]),
        ("cartinatext", HOLDS_FOUR, "the array a has one value too few", ["'4'"]),
        ("cartinatext", "%check => push 2\\nsetVar x\nvar x", "x has no value", ["x = '2'"]),
        ("milkyway", "%test 3 => 9\n':*", "nothing was printed: `!` prints", ["9", '""']),
        ("milkyway", "%test => 9\n0#", 'the output is "", not 9', ["9", '"']),
        ("cartinatext", "%test => 4\npush 4", "nothing was printed: `top` prints", ["4"]),
        ("staxromana", "%test => X\nX", "`#` prints", ["X", r"\nFinal Memory: [X]"]),
        ("staxromana", "%test => X\nXd#", "adds more as it ends", [r"\n\nFinal Memory: [X]"]),
        ("gillian", "%test => 1\n2", "the output is 2, not 1", ["1", "2"]),
        ("milkyway", "%test => 1\n1!2!", "one line too many", [r"\n"]),
        ("milkyway", "%test => 1\\n2\\n3\n1!", "2 lines too few", [r"\n"]),
        ("milkyway", "%test => 1\\n2\n1!3!", "is at line 2, column 1", ["2", "3"]),
        ("milkyway", '%test => a b\n"ab"!', "only spaces or line breaks", [" ", "b"]),
        ("milkyway", '%test => <i>\n"<I>"!', "only capitals", ["i", "I"]),
    ],
)
def test_a_failure_is_marked_and_put_in_words(name, source, says, marks):
    cell = run(name, source)
    marked = re.findall("<mark[^>]*>(.*?)</mark>", cell.result.views[0].html)
    assert list(map(html.unescape, marked)) == marks
    assert says in cell.result.error.message and "%trace" in cell.result.error.hint
    assert source.partition("\n")[0] not in str(cell.result.error)


def test_an_error_in_a_case_is_told_once_and_points_at_the_code():
    cell = run("milkyway", "%check 1 => 2 2/\n%check 0 => 1\n1;/")
    assert cell.result.error.message == "in case 2, / (divide) cannot divide by zero"
    assert (
        cell.result.error.span.of(cell.source) == "/"
        and "cannot divide" not in cell.result.views[0].text
    )


def test_notes_on_the_dialect_come_from_every_case_and_once_each():
    cell = run("milkyway", "%test 2 => 4\n%test 3 => 8\n%test 5 => 32\n'2h!")
    assert (
        not cell.result.error and sum("h (power) gave" in note for note in cell.result.notes) == 1
    )


@pytest.mark.parametrize(("code", "depends"), [("10 2h", True), ("32 32*", False)])
def test_whether_cases_depend_on_the_dialect(code, depends):
    case, job = cases.Case("check", "", "1024", Span(0, 0)), Job(Session("milkyway"), code, SILENT)
    assert cases.try_case(case, job).passed
    assert cases.cases_depend_on_dialect([case], job) == depends


@pytest.mark.parametrize("code", ["", "9", "p*"])
def test_input_in_a_language_that_cannot_read_gets_a_hint(language, code):
    cell = run(language, f"%test 3 => 9\n{code}")
    assert ("cannot read, so" in f"{cell.result.error} {cell.result.notes}") == (
        language == "gillian"
    )


@pytest.mark.parametrize("text", ["", "\n", "`to do\n"])
def test_cases_fail_on_an_empty_loaded_file(tmp_path, text):
    (tmp_path / "answer").write_text(text)
    error = run("milkyway", f"%load {tmp_path / 'answer'}\n%check 1 => 1").result.error
    assert error.name == "CaseFailed" and "has no code" in error.message


@pytest.mark.parametrize("rest", ["", "\n` END HIDDEN TESTS"])
def test_cases_without_code_fail_under_nbgrader(monkeypatch, rest):
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    error = run("milkyway", f"%check 1 => 1{rest}").result.error
    assert error.name == "CaseFailed" and "%save -f" in error.hint and "%load" in error.hint


@pytest.mark.parametrize(
    ("name", "source", "says"),
    [
        ("milkyway", "%check 3 => 14\nL§{:*}G", "The [0, 1, 2, 3] came from L "),
        ("milkyway", "%check 3 => 6\n:*", "came from * (multiply) at line 2, column 2"),
        ("milkyway", "%test 3 => 6\n¢:*!", "The 9 came from * "),
        ("milkyway", "%check 3 => 1\n2 2-/", "The 0 came from - "),
        ("milkyway", "%check 3 => 6\n:2*", "The 3 came from the left side of the case."),
        ("gillian", "%test => 5\n2 2+", "The 4 came from + "),
        ("staxromana", "%test => X\nV V+d#", "The X came from + "),
        ("cartinatext", "%check => push 2\\nsetVar x\npush 3\nsetVar x", "at line 2, column 1"),
    ],
)
def test_a_wrong_value_is_traced_to_its_origin(name, source, says):
    assert says in str(run(name, source).result.error)


def test_a_comment_in_place_of_the_answer_leaves_an_exercise():
    waiting = run("milkyway", "%check 2 => 4\n` your code here")
    assert not waiting.result.error and "Write your code" in waiting.result.views[0].text


def test_the_size_counts_new_lines_that_end_an_open_string():
    assert "has 4 bytes" in run("gillian", '%test => a\n"a\n\n').result.views[0].text
