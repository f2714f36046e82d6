import pytest

from esokernel.cli import main
from esokernel.insight.primer import primer
from esokernel.languages import find_language
from esokernel.session import Console, Session
from esokernel.workbench.bench import Workbench
from esokernel.workbench.magics import MAGICS
from esokernel.workbench.magics.helping import help_on
from tests.tally import lay_out_tally


def found(language, query):
    """The first column of each row."""
    lines = help_on(Session(language), query).text.split("\n")
    return [line[2:].split("  ")[0] for line in lines if line.startswith("  ")]


def test_it_starts_with_the_language_in_ten_lines(language):
    title, *topics = help_on(Session(language), "").text.split("\n\n")[0].split("\n")
    assert find_language(language).author in title and len(topics) == 9
    assert {"Numbers", "Comments", "Starting stack", "Input", "At the end"} <= {
        line[2:].split("  ")[0] for line in topics
    }


def test_the_magics_are_grouped_with_a_beginners_first():
    first = [usage.split()[0] for usage in found("gillian", "to begin with")]
    assert first == ["%help", "%input", "%undo", "%reset", "%trace", "%explain"]
    listed = [usage.split()[0] for usage in found("gillian", "magics")]
    assert listed[:6] == first and {name[1:] for name in listed} == set(MAGICS)


@pytest.mark.parametrize("word", ["loop", "if", "zero", "number", "comment", "copy", "delete"])
def test_a_beginners_word_finds_something(language, word):
    assert found(language, word)


@pytest.mark.parametrize(
    ("language", "query", "rows"),
    [
        ("staxromana", "Loops", ["Loops", "{body}", "[body]"]),
        ("staxromana", "if", ["If", "(body)"]),
        ("staxromana", "copy", ["d", "?"]),
        ("staxromana", "comment", ["Comments"]),
        ("staxromana", "control", ["(body)", "{body}", "[body]"]),
        ("staxromana", "%", ["%"]),
        ("staxromana", "%undo", ["%undo"]),
        ("staxromana", "plicate", ["d", "?"]),
        ("milkyway", "rotate left", ["<", "≤"]),
        ("cartinatext", "loop", ["Loops", "eqJump label", "neqJump label"]),
        ("gillian", "running strings", ["F", "$", "E"]),
    ],
)
def test_a_search(language, query, rows):
    assert found(language, query) == rows


@pytest.mark.parametrize("words", [[], ["loop"]])
def test_the_command_prints_what_the_magic_shows(language, words, capsys):
    assert main(["help", "-l", language, "--dialect", "original", *words]) == 0
    bench = Workbench(find_language(language))
    (view,) = bench.run(f"%dialect original\n%help {' '.join(words)}", Console(len)).result.views
    assert capsys.readouterr().out == view.text + "\n" and "original dialect" in view.text


@pytest.mark.parametrize(
    ("arguments", "status", "says"),
    [
        ([], 2, "name a language with -l: staxromana"),
        (["-l", "gilian"], 2, "Did you mean gillian?"),
        (["-l", "gillian", "xyzzy"], 1, "Nothing matches 'xyzzy'"),
    ],
)
def test_when_there_is_no_help(arguments, status, says, capsys):
    assert main(["help", *arguments]) == status and says in capsys.readouterr().err


def test_a_language_with_no_primer_gets_one_from_its_definition(tmp_path, monkeypatch):
    lay_out_tally(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    tally = find_language("tally")._replace(primer=(), author="")
    assert help_on(Session(tally), "").text.split("\n")[:9] == [
        "Tally, in the manual dialect",
        "  Numbers         7 pushes seven, and 0 pushes zero.",
        "  Text            There are no string literals.",
        "  Comments        There are none.",
        "  Starting stack  Empty.",
        "  Input           No example reads any.",
        "  Output          p (print)",
        "  At the end      A whole program prints nothing more.",
        "  Loops           [body] (while)",
    ]


def test_a_derived_primer_reads_a_richer_language_too():
    topics = primer(Session(find_language("milkyway")._replace(primer=())))
    assert '""' in topics["Starting stack"] and "¢" in topics["Input"]
    assert "?{" in topics["If"] and "§{" in topics["Loops"] and "like this" in topics["Comments"]
