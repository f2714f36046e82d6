import pytest

from esokernel.engine.instructions import OtherCase
from esokernel.engine.values import make_list, make_tuple
from esokernel.languages import find_language
from esokernel.languages.cartinatext.values import text_value
from esokernel.testing import check_language

INF, NAN = float("inf"), float("nan")
TEXTS = ("", "a", "12", "b'a\"b", "é\ud800")
FLOATS = (0.0, -0.0, 1.0, 2.5, -3.5, 1e300, INF, NAN)
CONTENTS = (
    [],
    [3, 1, 2],
    [1.5, 2],
    [0.1, 0.2],
    ["b", "a"],
    ["ab", 1],
    ["c", "", "ab"],
    [make_list([1])],
    [make_list([1, 2]), make_list([]), make_list(["ab"])],
    [make_tuple([1]), make_tuple([2, 3])],
    [1, 2, 1, 0],
    [10**400, 1],
)
VALUES = {
    "staxromana": [0, 1, 2, 3, 7, 3999],
    "milkyway": [
        *(0, 1, 2, 3, 7, -1, -7, 3999, -(2**60), 2**511, *FLOATS, *TEXTS),
        *(make(items) for items in CONTENTS for make in (make_list, make_tuple)),
    ],
    "gillian": [
        *(0.0, 1.0, 3.0, 1e300, INF, NAN, *TEXTS, range(0), range(1), range(4)),
        *map(make_list, ([], [1.0, NAN], ["a"], [range(1)], [2.0, make_list([1.0])])),
        make_list([make_list([1.0, 2.0]), make_list([])]),
    ],
    "cartinatext": [0, 1, *FLOATS, *TEXTS, *map(text_value, ("0", "1", "2.50"))],
}


def test_the_definitions_are_true(language):
    check_language(language, VALUES[language])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(1, 4))
def test_they_are_true_of_other_operands_too(language, seed):
    check_language(language, seed=seed)


def test_each_has_help_and_a_name_of_its_own(language):
    instructions = find_language(language).dialects["manual"].values()
    assert all(instruction.help for instruction in instructions)
    assert len({instruction.name for instruction in instructions}) == len(instructions)


@pytest.mark.parametrize(
    ("glyph", "top", "other"),
    [("Ω", [7, 1], [7, 1.0]), ("ß", [7, 1], [7, 0]), ("=", ["ab"], ["abc"]), ("g", [2, 9], [0, 9])],
)
def test_a_special_case_refuses_other_operands(glyph, top, other):
    instruction = find_language("milkyway").dialects["manual"][glyph]
    with pytest.raises(OtherCase):
        instruction.special_case(instruction, top).function(*other)
