import pytest

from tests.samples import SAMPLES

LESS = "push 1\npush 2\n<"
NOTE = "< (less than) gave 1, and in the original dialect it gives 0."


def test_a_note_comes_once_under_the_table(fresh_kernel):
    kernel = fresh_kernel("cartinatext")
    assert "dialect" not in kernel.run("push 1\npush 1\n<").text
    first = kernel.run(LESS)
    assert f"Line 3, column 1: {NOTE}" in first.text and "%dialect original" in first.text
    assert "You need not switch" in first.text and "at the top of this cell" in first.text
    assert "it gives 0" in first.displays[0]["text/html"]
    assert "dialect" not in kernel.run(LESS).text


def test_an_error_and_an_interrupt_have_it_and_it_comes_again(fresh_kernel):
    kernel, sample = fresh_kernel("cartinatext"), SAMPLES["cartinatext"]
    assert NOTE in kernel.run(f"{LESS}\npushVar unknown").error
    assert NOTE in kernel.interrupt_while(f"{LESS}\n{sample.endless}").error
    assert NOTE in kernel.run(f"%check => push 5\n{LESS}").error
    assert NOTE in kernel.run(f"%stack off\n{LESS}").text


@pytest.mark.parametrize("magic", ["%trace", "%profile"])
def test_a_watched_run_has_it(fresh_kernel, magic):
    assert fresh_kernel("cartinatext").run(f"{magic}\n{LESS}").text.count(NOTE) == 1


def test_a_comment_holds_for_its_cell_and_a_magic_there_wins(fresh_kernel):
    kernel, stated = fresh_kernel("cartinatext"), f"~ dialect: original\n{LESS}"
    outcome = kernel.run(f"%reset\n{stated}")
    assert outcome.values == ["0"] and "interpreter" not in outcome.text
    assert kernel.run(f"%reset\n{LESS}").values == ["1"]
    assert kernel.run(f"%reset\n%dialect manual\n{stated}").values == ["1"]


def test_an_error_names_the_dialect_that_would_not_raise_it(fresh_kernel):
    kernel = fresh_kernel("gillian")
    assert "%dialect original" in kernel.run("1$").error
    assert "dialect" not in kernel.run("%dialect manual\n1$").error
