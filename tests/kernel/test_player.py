"""The trace player, as a front end drives it."""

from tests.kernels import WIDGET_VIEW
from tests.samples import SAMPLES


def test_trace_steps_backwards_without_running(kernel, language):
    sample = SAMPLES[language]
    outcome = kernel.run(f"%trace\n{sample.ten}\n{sample.five}\n{sample.add}")
    assert WIDGET_VIEW in outcome.displays[0] and "Trace: 3 steps" in outcome.text
    slider = outcome.widget(_model_name="IntSliderModel", max=3)
    for step, code, top in [(3, sample.add, 15), (2, sample.five, 5), (1, sample.ten, 10)]:
        moved = kernel.tell_widget(slider, method="update", state={"value": step})
        assert f"<mark>{code}</mark>" in moved.new_html
        assert f"top → 1</td><td><code>{sample.shown[top]}</code>" in moved.new_html
    assert "Step 2 of 3" in kernel.click(outcome.widget(description="Next ▶")).new_html
    assert kernel.run("").values == outcome.values


def test_a_trace_asks_for_input_only_once(kernel_named):
    kernel = kernel_named("milkyway")
    slider = kernel.run("%trace\n¢!", answers=["<hi>"]).widget(_model_name="IntSliderModel")
    moved = kernel.tell_widget(slider, method="update", state={"value": 2})
    assert "<pre>&lt;hi&gt;&#10;</pre>" in moved.new_html
    assert not kernel.has_prompt()


def test_a_failing_trace_opens_at_its_error(kernel, language):
    outcome = kernel.run("%trace " + SAMPLES[language].fails)
    steps = 4 if language == "staxromana" else 3
    assert outcome.widget(_model_name="IntSliderModel", value=steps, max=steps)
    assert outcome.reply["ename"] in outcome.text


def test_the_box_and_the_buttons_move_about(kernel_named):
    kernel = kernel_named("milkyway")
    outcome = kernel.run('%trace\n"go"! %{5000£^} "done"!')
    box = outcome.widget(_model_name="BoundedIntTextModel", max=10_006)
    moved = kernel.tell_widget(box, method="update", state={"value": 5_000})
    assert "Step 5,000 of 10,006" in moved.new_html and "<code>2498</code>" in moved.new_html
    for label, wanted in [
        ("◀ Same instruction", "Step 4,998 of"),
        ("Same instruction ▶", "Step 5,000 of"),
        ("Over loop ▶", "Step 10,005 of"),
        ("Over loop ▶", "There is no later loop."),
        ("◀ Over loop", "Step 3 of"),
        ("Output ▶", "Step 10,006 of"),
        ("◀ Output", "Step 2 of"),
        ("◀ Output", "No earlier step prints."),
    ]:
        clicked = kernel.click(outcome.widget(description=label))
        assert wanted in clicked.new_html and not clicked.stdout
    assert kernel.widgets[box]["value"] == 2


def test_an_interrupted_trace_opens_where_it_stopped(kernel, language):
    outcome = kernel.interrupt_while(f"%trace\n{SAMPLES[language].endless}", after=0.5)
    assert outcome.reply["ename"] == "KeyboardInterrupt"
    slider = outcome.widgets[outcome.widget(_model_name="IntSliderModel")]
    assert slider["value"] == slider["max"] > 1_000
    assert f"interrupted after step {slider['max']:,}." in outcome.text
    back = kernel.click(outcome.widget(description="◀ Back"))
    assert f"Step {slider['max'] - 1:,} of" in back.new_html


def test_the_next_trace_takes_the_player_over(kernel_named):
    kernel = kernel_named("gillian")
    kernel.click(kernel.run("%trace 1 2 3").widget(description="Next ▶"))
    outcome = kernel.run("%stack off\n%trace +")
    retired = outcome.of("update_display_data")[0]["data"]
    assert "Trace: 3 steps" in retired["text/plain"] and WIDGET_VIEW not in retired
    assert not outcome.of("comm_close") and "Step 0 of 1" in outcome.new_html


def test_a_player_that_the_front_end_closed_is_opened_again(kernel_named):
    kernel = kernel_named("gillian")
    closed = kernel.run("%trace 1").widget(description="Output ▶")
    kernel.until_idle(kernel.send("comm_close", {"comm_id": closed, "data": {}}))
    reopened = kernel.run("%trace 1 2").widget(description="Next ▶")
    assert "Step 1 of 2" in kernel.click(reopened).new_html


def test_a_value_is_followed_without_the_extension(kernel_named):
    kernel = kernel_named("cartinatext")
    kernel.run("push 4\nsetVar x")
    outcome = kernel.run("%trace\npushVar x\nread\nadd\nsetVar y", answers=["3"])
    slider, menu = (outcome.widget(_model_name=f"{n}Model") for n in ("IntSlider", "Dropdown"))
    kernel.tell_widget(slider, method="update", state={"value": 4})

    def follow(label):
        index = kernel.widgets[menu]["_options_labels"].index(label)
        return kernel.tell_widget(menu, method="update", state={"index": index}).new_html

    back = outcome.widget(description="↩ Return")
    assert "Step 3 of" in follow("variable y")
    assert "</code> came from input, read in this step." in follow("taken value 2")
    assert "<code>7.0</code> came from this step, which took" in kernel.click(back).new_html
    assert "</code> came from an earlier cell." in follow("taken value 1")
    assert kernel.widgets[slider]["value"] == 0 and not kernel.has_prompt()
