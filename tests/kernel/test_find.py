import pytest

DOUBLING = {
    "staxromana": (["III => VI", "V => X"], "d+"),
    "milkyway": (["3 => 6", "5 => 10"], ":+"),
    "gillian": (["3 => 6", "5 => 10"], "@"),
    "cartinatext": (["push 3 => push 6", "push 5 => push 10"], "dupe"),
}
COPYING = {"staxromana": "d", "milkyway": ":", "gillian": "p", "cartinatext": "dupe"}
ENDLESS = "%find => MMMDCCCLXXXVIII MMDCCCLXXVII"


def last_display(outcome):
    return (outcome.of("update_display_data") or outcome.of("display_data"))[-1]["data"]


def words(outcome):
    return last_display(outcome)["text/plain"].split()


def test_examples_are_searched_apart_from_the_session(kernel, language):
    examples, answer = DOUBLING[language]
    before = kernel.run(examples[0].split(" => ")[0]).values
    found = kernel.run("\n".join(f"%find {example}" for example in examples))
    assert found.ok and answer in words(found)
    text = last_display(found)["text/plain"]
    assert "complete up to" in text and "fits only these 2 examples" in text
    assert kernel.run("%stack").values == before


def test_a_shuffle(kernel, language):
    found = kernel.run("%find a => a a")
    assert found.ok and COPYING[language] in words(found) and "examples" not in words(found)


def test_comments_around_an_example_are_passed_over(kernel_named):
    assert kernel_named("staxromana").run("`copy`\n%find a => a a\n`one byte?`").ok


def test_the_dialect_of_the_cell_is_followed(kernel_named):
    found = kernel_named("milkyway").run("%dialect original\n%find 2 5 => 32\n%find 3 2 => 9")
    assert "1  h\n" in found.text + last_display(found)["text/plain"]


def test_progress_gives_way_to_the_result_when_the_time_is_up(kernel_named):
    outcome = kernel_named("staxromana").run(f"%find 1s\n{ENDLESS}")
    (progress,) = outcome.of("display_data")
    assert outcome.ok and "Searching" in progress["data"]["text/plain"]
    assert outcome.of("update_display_data")[-1]["transient"] == progress["transient"]
    assert "Stopped after 1 second." in last_display(outcome)["text/plain"]


def test_a_batch_run_shows_only_the_result_and_always_the_same(kernel_named):
    kernel = kernel_named("staxromana")
    first, second = (kernel.run("%find a b c d => b a d c", allow_stdin=False) for _ in range(2))
    assert len(first.displays) == 1 and not first.of("update_display_data")
    assert first.displays == second.displays


def test_an_interrupt_shows_the_answers_so_far(kernel_named):
    kernel = kernel_named("staxromana")
    kernel.run("V")
    request = kernel.start(f"%find 600s\n{ENDLESS}")
    kernel.until(lambda message: message["msg_type"] == "display_data")
    kernel.manager.interrupt_kernel()
    outcome = kernel.finish(request)
    assert outcome.reply["ename"] == "KeyboardInterrupt"
    assert {"Interrupted.", "MMDCCCLXXVII"} <= set(words(outcome))
    assert kernel.run("%stack").values == ["V"]


def test_an_answer_is_escaped(kernel_named):
    html = last_display(kernel_named("milkyway").run('%find 0.1s\n%find => "<b>"'))["text/html"]
    assert '"&lt;b&gt;"' in html and "<b>" not in html


@pytest.mark.parametrize(
    ("cell", "complaint"),
    [
        ("%find", "needs an arrow"),
        ("%find 5s", "nothing to search for"),
        ("%find 0s\n%find a => a", "above 0"),
        ("%find a => a a\nd", "no code"),
        ("%find I => II\n%find 3 => IV", "write III"),
    ],
)
def test_mistakes_are_named(kernel_named, cell, complaint):
    outcome = kernel_named("staxromana").run(cell)
    assert outcome.reply["ename"] == "UsageError" and complaint in outcome.error
