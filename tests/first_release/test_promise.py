"""What the first release (65b8c44) documented, and what users stored with it, still works.

The files beside this one are as that release had them. Never update them.
"""

import json
import shutil
import sys
from pathlib import Path

import nbformat
import pytest

import esokernel
from esokernel.views.lexers import lexer_for
from tests.commands import call
from tests.kernels import Outcome
from tests.tally import lay_out_tally, search_path_with

HERE = Path(__file__).parent


def test_the_python_calls():
    result = esokernel.run("gillian", "1I2+", input="", dialect="manual", limits=esokernel.Limits())
    assert result == esokernel.Result(stdout="3\n", stack=(3.0,), error=None)
    error = esokernel.run("milkyway", "1 0/").error
    assert isinstance(error, esokernel.ProgramError)
    assert (error.name, error.span) == ("DivisionByZero", (3, 4))
    assert error.message == "/ (divide) cannot divide by zero"
    session = esokernel.Session("staxromana", "manual", limits=esokernel.Limits(stack=1000))
    assert session.run("X V").stack == (10, 5)
    assert session.run(code="+ @", input="A").stack == (15, 65)
    assert session.run("{d}").error.name == "LimitExceeded"
    assert session.undo() and session.stack == (10, 5)
    session.reset()
    assert (session.stack, session.dialect) == ((), "manual")
    limits = "source", "nesting", "calls", "stack", "size", "depth", "digits", "memory"
    assert esokernel.Limits._fields[:8] == limits
    for wrong in (["forth"], ["gillian", "modern"]):
        with pytest.raises(ValueError):
            esokernel.Session(*wrong)


@pytest.mark.parametrize(
    ("command", "stdin", "status", "says"),
    [
        ("milkyway -e '! -i hello", "", 0, "hello\n"),
        ("gillian", "3 4+", 0, "7\n"),
        ("cartinatext -", "print hi", 0, "hi\n"),
        ("staxromana -e X+", "", 1, "StackUnderflow"),
        ("esokernel run - --language gillian --dialect original", "2R", 0, "0 1\n"),
        ("esokernel run -l milkyway -e 9K --input x --limit size=5", "", 1, "LimitExceeded"),
        ("esokernel run missing.sr", "", 2, "missing.sr"),
        ("esokernel trace -l gillian -e 3p*", "", 0, "   3  *     multiply   9\n"),
        ("esokernel explain -l gillian -e 3p*", "", 0, "duplicate"),
        ("esokernel profile -l gillian -e 3{A}", "", 0, "3"),
        ("esokernel golf -l gillian -e 3p*", "", 0, "3 bytes"),
    ],
)
def test_the_commands(command, stdin, status, says):
    ended, stdout, stderr = call(*command.split(), stdin=stdin)
    assert ended == status and says in (stderr if status else stdout)


def test_the_commands_that_set_up(tmp_path):
    spec = tmp_path / "share/jupyter/kernels/cartinatext/kernel.json"
    assert call("esokernel", "install", "--prefix", tmp_path)[0] == 0 and spec.exists()
    assert call("esokernel", "uninstall", "--prefix", tmp_path)[0] == 0 and not spec.exists()
    assert call("esokernel", "tutorials", tmp_path, "--no-open")[0] == 0
    assert (tmp_path / "0-tour.ipynb").exists()


def test_the_magics(fresh_kernel, tmp_path):
    (tmp_path / "seven.mwg").write_text("7")
    kernel = fresh_kernel("milkyway", cwd=tmp_path)
    cells = [
        *("%help", "%help swap", "%input a\n¢", "%undo", "%reset", "%load seven.mwg"),
        *("%trace 1", "%explain\n1", "%profile\n1", "%golf\n1", "%dialect", "%dialect original"),
        *("%stack off", "%stack", "%stack on", "%limit", "%limit stack 900", "%replay on"),
    ]
    assert [cell for cell in cells if not kernel.run(cell).ok] == []
    assert kernel.run("").values == ["1", "1", "7", "0", '""']


def test_a_registered_kernelspec(fresh_kernel, tmp_path, monkeypatch):
    spec = json.loads((HERE / "kernel.json").read_text())
    spec["argv"][0] = sys.executable
    (folder := tmp_path / "kernels/registered-then").mkdir(parents=True)
    (folder / "kernel.json").write_text(json.dumps(spec))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    kernel = fresh_kernel("registered-then")
    assert kernel.run("3 4+").values == ["7"]
    assert kernel.interrupt_while("1MMMMM{}").reply["ename"] == "KeyboardInterrupt"


def test_a_saved_notebook(fresh_kernel):
    notebook = nbformat.read(HERE / "tour.ipynb.json", as_version=4)
    kernel = fresh_kernel(notebook.metadata.kernelspec.name)
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        now = kernel.run(cell.source)
        then = Outcome(None, [{"msg_type": o.output_type, "content": o} for o in cell.outputs])
        assert now.stdout == then.stdout
        assert [e["ename"] for e in now.of("error")] == [e["ename"] for e in then.of("error")]
        assert len(now.displays) == len(then.displays)
        assert not now.displays or now.values == then.values


def test_a_fifth_language(fresh_kernel, tmp_path, monkeypatch):
    lay_out_tally(tmp_path)
    shutil.copy(HERE / "tally.py", tmp_path)
    monkeypatch.setenv("PYTHONPATH", search_path_with(tmp_path))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "share/jupyter"))
    assert call("esokernel", "install", "--prefix", tmp_path)[0] == 0
    (tmp_path / "long.tally").write_text("7 100000[1-]pp")
    assert call("esokernel", "run", tmp_path / "long.tally") == (0, "0\n7\n", "")
    kernel = fresh_kernel("tally")
    assert kernel.run("%trace\n2[dp 1-]").stdout == "2\n1\n"
    assert kernel.request("is_complete", code="[")["status"] == "incomplete"
    assert "round 2: [0, 0]" in kernel.stack_at("2[1-", 4)
    assert kernel.run("%check 3 => 3 3\nd").ok
    assert "a b -- a-(b-1)" in kernel.run("%explain\n1--").text
    assert "taken off by p (print) at line 2, column 2" in kernel.run("%reset\n1p 2-").error
    why = call("esokernel", "trace", "-l", "tally", "-e", "5 3-d", "--why", "last")[1]
    assert "subtract  line 1, column 4  step 3" in why
    from tests.first_release.tally import LANGUAGE

    assert lexer_for(LANGUAGE).name == "Tally"
