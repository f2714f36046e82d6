import pytest

from esokernel.engine.instructions import Group
from esokernel.engine.language import Language
from tests.first_release.tally import LANGUAGE as TALLY


def defined(example=("1w", ""), **options):
    group = Group("Extra", "io")
    group("w", "test", "a --", example, **options)(print)
    return group["w"]


def test_a_definition_that_does_not_declare_its_side_effects_gets_the_safe_answer():
    assert defined(access="effect").side_effects and defined(access="control").side_effects
    assert defined(("1w", "", "1"), access="stack").side_effects
    assert defined(("1w", "", "", "input"), access="stack").side_effects
    assert not defined().side_effects and not defined(access="stack").side_effects


def test_a_declaration_wins():
    assert defined(access="stack", side_effects=True).side_effects
    assert not defined(("1w", "", "1"), access="effect", side_effects=False).side_effects


def test_a_wrong_or_missing_field_is_named():
    with pytest.raises(TypeError, match="no field called raech"):
        defined(raech=1)
    with pytest.raises(TypeError, match="needs the field parse"):
        Language(**{name: value for name, value in vars(TALLY).items() if name != "parse"})


def test_a_language_takes_its_first_fields_by_position_and_never_changes():
    names = ["name", "title", "extension", "dialects", "grammar", "parse", "write", "type_name"]
    language = Language(*(getattr(TALLY, name) for name in names), every_value=TALLY.every_value)
    assert vars(language) == vars(TALLY)
    assert language._replace(name="other").name == "other" and language.name == "tally"
    with pytest.raises(AttributeError):
        language.name = "other"
