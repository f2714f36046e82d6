import subprocess
import sys

import pytest

from tests.samples import SAMPLES


def test_each_language_has_a_cell_magic_with_its_own_stack(fresh_kernel):
    kernel = fresh_kernel("python3")
    assert kernel.run("%load_ext esokernel").ok
    for name, sample in SAMPLES.items():
        kernel.run(f"%%{name}\n{sample.ten}")
    for name, sample in SAMPLES.items():
        failed = kernel.run(f"%%{name}\n{sample.fails}")
        assert "^" in failed.error and "Traceback" not in failed.error
        assert kernel.run(f"%%{name}\n{sample.five}\n{sample.add}").values[0] == sample.shown[15]
    assert kernel.run("%%milkyway\n¢!", answers=["hi"]).stdout == "hi\n"
    assert "%input" in kernel.run("%%milkyway\n¢", allow_stdin=False).error
    assert kernel.run("%%gillian %reset\n2{A}").values == ["2"]


@pytest.fixture
def python(fresh_kernel):
    kernel = fresh_kernel("python3")
    assert kernel.run("%load_ext esokernel").ok
    return kernel


def test_a_cell_magic_takes_the_cell_as_it_was_typed(python, kernel_named):
    for code in (">>>!", "1 2 3\n>>> !", '  "a\n  b"!', '"a\r\nb"y!', '"In [1]: "!'):
        alone = kernel_named("milkyway").run(code)
        magic = python.run(f"%%milkyway %reset\n{code}")
        assert (magic.stdout, magic.values) == (alone.stdout, alone.values)
    assert python.run('%%gillian\n"a').values[0] == '"a"'


def test_replay_and_streaming_work_in_a_cell_magic(python):
    python.run("%%gillian\n%replay on\n1")
    assert [python.run("%%gillian\nA", cell_id="c").values for _ in range(2)] == [["2"], ["2"]]
    request = python.start("%%staxromana\nLXV' I{}")
    stream = python.until(lambda message: message["msg_type"] == "stream")[-1]
    assert stream["parent_header"]["msg_id"] == request
    python.manager.interrupt_kernel()
    assert "back to how it stood" in python.finish(request).error


def test_a_terminal_prints_each_table_once():
    script = (
        "shell = get_ipython(); shell.run_cell('%load_ext esokernel')\n"
        "for code in ('41', 'A'): shell.run_cell('%%gillian\\n' + code)"
    )
    command = [sys.executable, "-m", "IPython", "-c", script]
    printed = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    assert (printed.count("Stack:"), printed.count("41"), printed.count("42")) == (2, 1, 1)
