import subprocess
import sys

import jupyter_kernel_test
import nbformat
import pytest
from jupyter_kernel_test.msgspec_v5 import schema_fragments

from tests.samples import SAMPLES

# jupyter_kernel_test has no schemas for the comm messages that widgets are made of.
COMM = {"comm_id": {"type": "string"}, "data": {"type": "object"}}
TARGET = {"target_name": {"type": "string"}, "target_module": {"type": ["string", "null"]}}
schema_fragments.setdefault("comm_open", {"properties": COMM | TARGET})
schema_fragments.setdefault("comm_msg", {"properties": COMM})
schema_fragments.setdefault("comm_close", {"properties": COMM})


def conformance_suite(name, extension, hello):
    sample = SAMPLES[name]

    class Suite(jupyter_kernel_test.KernelTests):
        kernel_name = language_name = name
        file_extension = extension
        code_hello_world = hello
        code_generate_error = sample.fails
        code_inspect_sample = sample.add
        code_display_data = ({"code": sample.ten, "mime": "text/html"},)
        completion_samples = ({"text": "%un", "matches": {"%undo"}},)
        complete_code_samples = (sample.loop,)
        incomplete_code_samples = (sample.unfinished,)
        invalid_code_samples = ("€",)
        # These need stderr, a pager, execute_result or clear_output, which no kernel here sends.
        test_execute_stderr = test_pager = test_execute_result = None
        test_history = test_clear_output = None

    if not hello:
        Suite.test_execute_stdout = None
    return Suite


TestStaxRomana = conformance_suite(
    "staxromana", ".sr", '_CIV CI CVIII CVIII CXI XLIV XXXII CXIX CXI CXIV CVIII C"'
)
TestMilkyWay = conformance_suite("milkyway", ".mwg", '"hello, world"!')
TestCartinaText = conformance_suite("cartinatext", ".ct", "print hello, world")
TestGillian = conformance_suite("gillian", ".gil", "")


def test_a_silent_cell_runs_without_a_sound(kernel_named):
    kernel = kernel_named("milkyway")
    count = kernel.run("").reply["execution_count"]
    for code in ("7!", "z"):
        outcome = kernel.run(code, silent=True)
        assert {message["msg_type"] for message in outcome.messages} == {"status"}
        assert outcome.reply["execution_count"] == count
    assert kernel.run("").values[0] == "7"


def test_history_has_only_what_was_to_be_stored(fresh_kernel):
    kernel = fresh_kernel("gillian")
    counts = [
        kernel.run(code, store_history=code != "9").reply["execution_count"]
        for code in ("1", "9", "2", "1")
    ]
    assert counts == [1, 1, 2, 3]

    def history(access, **options):
        request = {"hist_access_type": access, "raw": True, "output": False} | options
        return kernel.request("history", **request)["history"]

    assert history("tail", n=2) == [[1, 2, "2"], [1, 3, "1"]]
    assert history("range", session=0, start=1, stop=2) == [[1, 1, "1"]]
    assert history("search", pattern="1*", unique=True, output=True) == [[1, 3, ["1", None]]]


def test_user_expressions_leave_the_stack_alone(kernel_named):
    kernel = kernel_named("staxromana")
    answers = kernel.run("X", user_expressions={"good": "d+", "bad": "+"}).reply["user_expressions"]
    assert "XX" in answers["good"]["data"]["text/plain"]
    assert answers["bad"]["ename"] == "StackUnderflow"
    assert kernel.run("").values == ["X"]


def test_only_the_debugger_is_advertised(kernel):
    assert kernel.request("kernel_info")["supported_features"] == ["debugger"]
    kernel.client.control_channel.send(kernel.client.session.msg("create_subshell_request", {}))
    assert kernel.client.get_control_msg(timeout=30)["content"]["status"] == "error"


def test_a_restart_starts_afresh(fresh_kernel):
    kernel = fresh_kernel("staxromana")
    kernel.run("X")
    kernel.manager.restart_kernel()
    kernel.client.wait_for_ready(timeout=60)
    outcome = kernel.run("V")
    assert (outcome.values, outcome.reply["execution_count"]) == (["V"], 1)


def test_a_shutdown_ends_an_endless_loop(fresh_kernel):
    kernel = fresh_kernel("staxromana")
    kernel.start("LXV' I{}")
    kernel.until(lambda message: message["msg_type"] == "stream")
    kernel.client.shutdown()
    assert kernel.process.wait(timeout=30) == 0


def test_a_file_beside_the_notebook_cannot_break_the_kernel(fresh_kernel, tmp_path):
    for module in ("random", "numpy"):
        (tmp_path / f"{module}.py").write_text("raise SystemExit")
    assert fresh_kernel("gillian", cwd=tmp_path).run("1MMR2*A").ok


def test_a_profile_for_pythons_kernel_does_not_replace_ours(fresh_kernel, tmp_path, monkeypatch):
    (profile := tmp_path / "profile_default").mkdir()
    setting = "c.IPKernelApp.kernel_class = 'ipykernel.ipkernel.IPythonKernel'"
    (profile / "ipython_kernel_config.py").write_text(setting)
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    assert fresh_kernel("staxromana").run("X V+").values == ["XV"]


@pytest.mark.parametrize("code", ["1! &{}", "1! ¢", "1! 99O"])
def test_an_interrupt_request_stops_a_loop_a_prompt_and_a_sleep(kernel_named, code):
    kernel = kernel_named("milkyway")
    request = kernel.start(code)
    kernel.until(lambda message: message["msg_type"] == "stream")
    kernel.client.control_channel.send(kernel.client.session.msg("interrupt_request", {}))
    assert kernel.finish(request).reply["ename"] == "KeyboardInterrupt"
    assert kernel.client.get_control_msg(timeout=30)["content"]["status"] == "ok"
    kernel.has_prompt()


@pytest.mark.parametrize(
    "command",
    [
        ["-c", "from nbclient.cli import main; main()"],  # jupyter execute
        ["-m", "nbconvert", "--to=notebook", "--execute"],
        ["-m", "papermill", "in.ipynb"],
    ],
    ids=["execute", "nbconvert", "papermill"],
)
@pytest.mark.slow
def test_a_failing_cell_fails_a_batch_run(command, tmp_path):
    spec = {"name": "staxromana", "display_name": "StaxRomana", "language": "staxromana"}
    for code, succeeds in (("X V+", True), ("X+", False)):
        cells = [nbformat.v4.new_code_cell(code)]
        notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": spec})
        nbformat.write(notebook, tmp_path / "in.ipynb")
        run = subprocess.run(
            [sys.executable, *command, "in.ipynb"], cwd=tmp_path, capture_output=True
        )
        assert (run.returncode == 0, b"StackUnderflow" not in run.stderr) == (succeeds, succeeds)
