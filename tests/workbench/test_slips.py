import pytest

from esokernel.languages import find_language
from esokernel.session import Console
from esokernel.workbench.bench import Workbench


def said(language, source):
    cell = Workbench(find_language(language)).run(source, Console(len))
    return str(cell.result.error) if cell.result.error else "\n".join(cell.result.notes)


@pytest.mark.parametrize("source", ["nulla", "X Nulla +", "%check I => nulla\n¬"])
def test_nulla_is_not_code(source):
    assert "To push zero, write I¬" in said("staxromana", source)


@pytest.mark.parametrize("source", ["%clear", "%trace\n%clear", "%stack on\n %cls "])
def test_clear_points_to_reset(language, source):
    assert "write %reset" in said(language, source)


@pytest.mark.parametrize("rest", ["", "\n%trace\n"])
@pytest.mark.parametrize("option", ["echo: false", "label: fig-one", "code-fold: true"])
def test_an_option_for_quarto_is_named(language, option, rest):
    text = said(language, f"#| {option}{rest}")
    assert "option for Quarto" in text and "capitals" not in text


@pytest.mark.parametrize(
    ("language", "source", "says"),
    [
        ("staxromana", r"I \not", "Press Tab right after it to get ¬"),
        ("staxromana", r"I\negX", r"\neg is read as code"),
        ("staxromana", r"I \nto", r"only when you press Tab. Did you mean \not?"),
        ("milkyway", r"1 2 2\omega", "to get Ω"),
        ("milkyway", r"1 2 3 3\le", "to get ≤"),
        ("milkyway", '%dialect original\n1 2 3 4 5"a b"" "\\add', "to get +"),
        ("gillian", r"1 2\add", "to get +"),
        ("cartinatext", r"\duplicate", "to get dupe"),
    ],
)
def test_a_name_that_tab_has_not_expanded(language, source, says):
    assert says in said(language, source)


@pytest.mark.parametrize(
    ("language", "source"),
    [
        ("milkyway", r'"a b"" "\y'),
        ("milkyway", r'"a b"" "\Hy'),
        ("milkyway", r"1 2\Hy"),
        ("milkyway", r'"\not" 1 0/ ` \omega'),
        ("milkyway", "%input \\omega\n1 0/"),
        ("cartinatext", "print \\add\nadd"),
        ("staxromana", "I V X\n#|"),
        ("staxromana", "`\n#| echo: false\n` +"),
    ],
)
def test_real_code_gets_no_such_note(language, source):
    text = said(language, source)
    assert "Tab" not in text and "Quarto" not in text
