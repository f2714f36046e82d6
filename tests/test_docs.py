"""The examples in the manual run, and print what it says."""

import doctest
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path
from typing import get_args

import pytest

import esokernel
from esokernel.engine.instructions import Access, Options
from esokernel.engine.language import Language
from esokernel.languages import BUILT_IN
from tests.tally import PAGE as TALLY_PAGE
from tests.tally import lay_out_tally, search_path_with

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
MANUAL = "\n".join(page.read_text("utf-8") for page in PAGES)
PROGRAMS = re.findall(rf"```({'|'.join(BUILT_IN)})\n(.*?)```\n```output\n(.*?)```", MANUAL, re.S)


def blocks(kind, text=MANUAL):
    return re.findall(rf"^```{kind}\n(.*?)^```", text, re.S | re.M)


@pytest.mark.parametrize(("name", "code", "output"), PROGRAMS, ids=[p[0] for p in PROGRAMS])
def test_a_program(name, code, output):
    assert esokernel.run(name, code).stdout == output


@pytest.mark.parametrize(
    "example", re.split(r"^\$ ", "".join(blocks("console")), flags=re.M)[1:], ids=lambda e: e[:30]
)
def test_a_command(example):
    command, _, output = example.partition("\n")
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(
        command, shell=True, capture_output=True, encoding="utf-8", env=os.environ | path
    )
    assert done.stdout + done.stderr == output


def test_the_python_examples():
    examples = doctest.DocTestParser().get_doctest("".join(blocks("pycon")), {}, "docs", None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted and not failed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([\w./-]+\.(?:md|png|ipynb))", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.fixture
def tally(tmp_path, monkeypatch):
    lay_out_tally(tmp_path)
    monkeypatch.setenv("PYTHONPATH", search_path_with(tmp_path))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "share/jupyter"))
    monkeypatch.syspath_prepend(tmp_path)
    subprocess.run([sys.executable, "-m", "esokernel", "install", "--prefix", tmp_path], check=True)


def test_a_fifth_language_gets_a_kernel_table_and_trace(tally, fresh_kernel):
    kernel = fresh_kernel("tally")
    assert kernel.run("9 3").values == ["3", "9"]
    traced = kernel.run("%trace\n[dp 1-]")
    assert traced.stdout == "3\n2\n1\n" and "Trace: 16 steps" in traced.text
    assert "Copy the top value" in kernel.run("%help d").text
    assert "round 1: [1]   round 2: [0]" in kernel.stack_at("%reset\n2[1-", 11)


def test_a_fifth_language_is_checked_as_its_page_says(tmp_path):
    lay_out_tally(tmp_path)
    page, module = TALLY_PAGE.read_text("utf-8"), tmp_path / "tally.py"
    command = [sys.executable, "-B", *shlex.split(*blocks("sh", page))[1:]]
    subprocess.run(command, cwd=tmp_path, check=True)
    module.write_text(module.read_text("utf-8").replace("{a} - {b}", "{a} + {b}"), "utf-8")
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert "AssertionError" in done.stderr and done.stderr.endswith(*blocks("text", page))


def test_the_page_on_adding_a_language_has_every_field():
    documented = re.findall(r"^\| `(\w+)` \|", TALLY_PAGE.read_text("utf-8"), re.M)
    assert {*Language._fields, *Options.__annotations__, *get_args(Access)} == set(documented)


def test_a_fifth_language_gets_compiled_loops(tally, compiled_sources):
    assert esokernel.run("tally", "7 100000[1-]").stack == (7, 0)
    assert " - 1.0" in compiled_sources[0]
