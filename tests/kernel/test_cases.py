import pytest

from esokernel.insight import cases
from esokernel.languages import find_language
from esokernel.session import Console
from esokernel.workbench.bench import Workbench
from tests.samples import SAMPLES

# A program, an input, and what it prints for that.
PROGRAMS = {
    "staxromana": ('@r"', "AMOR", "ROMA"),
    "milkyway": ("':*!", "3", "9"),
    "cartinatext": ("read\nread\nadd\ntop\nprint done", r"1\n2", r"3.0\ndone"),
    "gillian": ("3 4+", "", "7"),
}


def check_of(sample):
    sides = sample.ten, f"{sample.five}\n{sample.ten}\n{sample.add}"
    return "%check " + " => ".join(map(cases.as_one_line, sides))


def run(name, source):
    return Workbench(find_language(name)).run(source, Console(len))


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
    ],
)
def test_what_counts_as_a_pass(name, source, passes):
    error = run(name, source).error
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
    assert says in run("milkyway", source).error.message
