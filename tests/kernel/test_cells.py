import pytest

from tests.kernels import WIDGET_VIEW
from tests.samples import SAMPLES

READERS = [name for name, sample in SAMPLES.items() if sample.reads]


def test_the_stack_lasts_from_cell_to_cell(kernel, language):
    sample = SAMPLES[language]
    kernel.run(sample.ten)
    assert kernel.run(sample.five).values[:2] == [sample.shown[5], sample.shown[10]]
    added = kernel.run(sample.add)
    assert (added.values[0], added.stdout) == (sample.shown[15], "")


def test_a_failed_cell_changes_nothing(kernel, language):
    before = kernel.run(SAMPLES[language].ten).values
    failed = kernel.run("%dialect original\n%stack off\n" + SAMPLES[language].fails)
    assert [message["msg_type"] for message in failed.messages[2:-1]] == ["error"]
    assert "^" in failed.error and "back to how it stood" in failed.error
    after = kernel.run("%dialect")
    assert after.values == before
    assert "The dialect is manual" in after.text


def test_the_table_has_three_forms_that_agree(kernel, language):
    outcome = kernel.run(SAMPLES[language].ten)
    (data,) = outcome.displays
    assert set(data) == {"text/plain", "text/html", WIDGET_VIEW}
    assert f"<code>{SAMPLES[language].shown[10]}</code>" in data["text/html"]
    assert outcome.widget(_model_name="HTMLModel", value=data["text/html"])
    assert outcome.widgets[data[WIDGET_VIEW]["model_id"]]["_model_name"] == "BoxModel"


def test_the_next_table_makes_the_last_one_static(kernel, language):
    first = kernel.run(SAMPLES[language].ten)
    second = kernel.run(SAMPLES[language].five)
    (update,) = second.of("update_display_data")
    assert update["transient"] == first.of("display_data")[0]["transient"]
    assert update["data"] == {key: first.displays[0][key] for key in ("text/plain", "text/html")}
    kinds = [message["msg_type"] for message in second.messages[2:-1]]
    assert kinds == ["update_display_data", "comm_msg", "display_data"]


def test_the_undo_and_clear_buttons(kernel, language):
    sample, start = SAMPLES[language], kernel.run("").values
    before = kernel.run(sample.ten).values
    table = kernel.run(sample.five)
    undo, clear = table.widget(description="Undo"), table.widget(description="Clear")
    assert f"<code>{sample.shown[5]}</code>" not in kernel.click(undo).new_html
    assert f"<code>{sample.shown[10]}</code>" not in kernel.click(clear).new_html
    assert kernel.run("").values == start
    assert kernel.run("%undo").values == before


def test_a_deep_stack_is_paged(kernel_named):
    kernel = kernel_named("milkyway")
    table = kernel.run("I6lK=")
    assert "1,000,000 values, showing 1 to 12" in table.text
    assert len(table.displays[0]["text/html"]) < 6000
    assert "<code>999987</code>" in kernel.click(table.widget(description="▼ Deeper")).new_html
    assert "<code>0</code>" in kernel.click(table.widget(description="Bottom")).new_html


def test_variables_and_arrays_last_and_roll_back(kernel_named):
    kernel = kernel_named("cartinatext")
    kernel.run("push 1\nsetVar x\narr a\narr.append a 7")
    assert not kernel.run("push 2\nsetVar x\narr.append a 8\nadd").ok
    assert kernel.run("getVar x\ngetArr a").stdout == "1\n7 \n"


@pytest.mark.parametrize("language", READERS)
def test_a_read_asks_and_says_what_it_wants(kernel, language):
    outcome = kernel.run(SAMPLES[language].reads, answers=["salve"])
    assert (outcome.prompts, outcome.stdout.strip()) == (["Enter a line: "], "salve")


@pytest.mark.parametrize("language", READERS)
def test_without_stdin_a_read_needs_queued_input(kernel, language):
    reads = SAMPLES[language].reads
    assert "%input" in kernel.run(reads, allow_stdin=False).reply["evalue"]
    assert 'Input waiting to be read: "a b"' in kernel.run("%input a b").text
    assert not kernel.run(f"{reads}\n{SAMPLES[language].fails}", allow_stdin=False).ok
    assert kernel.run(reads, allow_stdin=False).stdout.strip() == "a b"


@pytest.mark.parametrize("language", READERS)
def test_a_prompt_survives_an_interrupt_and_ctrl_d(kernel, language):
    reads = SAMPLES[language].reads
    request = kernel.start(reads)
    kernel.prompt()
    kernel.manager.interrupt_kernel()
    assert kernel.finish(request).reply["ename"] == "KeyboardInterrupt"
    assert kernel.run(reads, answers=["\x04"]).reply["ename"] == "EndOfInput"
    assert kernel.run(reads, answers=["ave"]).stdout.strip() == "ave"


def test_the_rest_of_a_line_serves_the_next_read(kernel_named):
    kernel = kernel_named("staxromana")
    kernel.run(",", answers=["AB"])
    assert kernel.run(",,", allow_stdin=False).values == ["X", "LXVI", "LXV"]


def test_milky_ways_whole_input_asks_once_a_cell(kernel_named):
    kernel = kernel_named("milkyway")
    assert kernel.run("''+", answers=["21"]).values[0] == "42"
    assert kernel.run("'", answers=["next"]).values[0] == '"next"'


def test_a_line_break_is_one_character(kernel_named):
    assert kernel_named("milkyway").run('%input x\r\n"a\r\nb"y! ¢y!').stdout == "3\n1\n"


@pytest.mark.parametrize("word", ["exit", "quit"])
def test_a_console_says_how_to_leave(kernel, word):
    outcome = kernel.run(word)
    assert "Ctrl-D" in (outcome.text if outcome.ok else outcome.error)


def test_a_note_says_when_prompts_and_queued_input_differ(kernel_named):
    kernel = kernel_named("milkyway")
    typed = kernel.run("¢¢;2*!", answers=["3", "a"])
    queued = kernel.run("%input 3\n%input a\n¢¢;2*!")
    assert (typed.stdout, queued.stdout) == ("6\n", "33\n")
    assert "%input" in typed.text and "%input" not in queued.text
