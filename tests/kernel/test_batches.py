"""Notebooks that run with nobody at the keyboard."""

import subprocess
import sys

import nbformat
import pytest

from tests.kernels import WIDGET_VIEW

CELLS = ["1 2", "%trace\n+", "%golf\n1!", "%test => 1\n1!", "%profile\n3&{~1-}"]
# With a blank line in the code, in a value and in what is printed.
AWKWARD = '"a\n\nb"!\n\n1'


def convert(folder, sources, *options):
    spec = {"name": "milkyway", "display_name": "Milky Way", "language": "milkyway"}
    cells = [nbformat.v4.new_code_cell(source, id=f"c{n}") for n, source in enumerate(sources)]
    notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": spec})
    nbformat.write(notebook, folder / "in.ipynb")
    command = [sys.executable, "-m", "nbconvert", "--execute", "--stdout", *options, "in.ipynb"]
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", check=True)
    return done.stdout


def test_two_runs_give_the_same_file_with_every_table(tmp_path):
    html = convert(tmp_path, CELLS, "--to=html")
    assert html == convert(tmp_path, CELLS, "--to=html")
    assert html.count("<caption>Stack: ") == 3 and "Trace: 1 step" in html
    assert f'type="{WIDGET_VIEW}"' not in html


def test_only_static_forms_are_sent(kernel_named):
    kernel = kernel_named("milkyway")
    for cell in CELLS:
        outcome = kernel.run(cell, allow_stdin=False)
        assert not outcome.of("comm_open") and not outcome.of("comm_msg")
        assert all(set(data) == {"text/plain", "text/html"} for data in outcome.displays)


@pytest.mark.parametrize(
    "magic",
    [
        *("", "%trace", "%explain", "%profile", "%golf", "%help", "%help if", "%limit"),
        *("%test => a\\n\\nb", "%link https://example.org", "%input\n%input\n%stack"),
    ],
)
def test_no_view_has_a_blank_line_to_end_its_html_in_markdown(kernel_named, magic):
    outcome = kernel_named("milkyway").run(f"{magic}\n{AWKWARD}", allow_stdin=False)
    lines = [line for data in outcome.displays for line in data["text/html"].split("\n")]
    assert lines and all(map(str.strip, lines))
