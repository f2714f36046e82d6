"""Each fast form does what its instruction's function does."""

from itertools import product

import pytest

from esokernel.engine.input import Input
from esokernel.engine.instructions import OtherCase
from esokernel.engine.kinds import kind_of
from esokernel.engine.limits import budget
from esokernel.engine.machine import Machine
from esokernel.engine.values import List, make_list, make_tuple, measure
from esokernel.languages import find_language
from esokernel.languages.cartinatext.names import variants
from esokernel.languages.cartinatext.values import text_value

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
    ],
    "cartinatext": [0, 1, *FLOATS, *TEXTS, *map(text_value, ("0", "1", "2.50"))],
}


ARGUMENTS = {" name": "x", " text": "y", " name text": ("x", "y")}


class Operand:
    def __init__(self, name):
        self.name = self.truth = self.items = name
        self.text, self.length, self.whole = f"str({name})", f"len(str({name}))", f"int({name})"

    def __str__(self):
        return self.name


def new_machine(write):
    machine = Machine([], Input(["12\n", "a"]), write, budget())
    machine.arrays["x"] = ["a", 1, 2.5, text_value("2.50")]
    return machine


def effects_of(action):
    printed = []
    result = action(machine := new_machine(printed.append))
    return [result, "".join(printed), machine.arrays, machine.input.unread()]


def is_list_of(elements, value):
    if type(value) is not List or not all(elements.kind.covers(kind_of(x)) for x in value):
        return False
    return elements.make(list(value)).bulk == value.bulk


def by_form(form, operands, argument):
    """The results, or None where the compiled code would hand over to the evaluator."""
    kinds = list(map(kind_of, operands))
    if not all(taken.covers(kind) for taken, kind in zip(form.takes, kinds, strict=True)):
        return None
    lists = [operand for operand in operands if type(operand) is List]
    if form.holds and not all(is_list_of(form.holds, operand) for operand in lists):
        return None
    fields = {name: Operand(name) for name in "abc"}
    fields |= {name: name for name in form.uses}
    fields["argument"] = list(map(repr, argument)) if type(argument) is tuple else repr(argument)
    scope = {**form.uses, "budget": budget(), "arrays": new_machine(len).arrays}
    scope |= zip("abc", operands, strict=False)

    def value_of(template):
        return eval(template.format_map(fields), scope)

    if (form.divides and not operands[-1]) or (form.when and not value_of(form.when)):
        return None
    if form.size and value_of(form.size) > 10_000:
        return None
    if form.acts:
        run = eval if form.gives.types else exec
        return effects_of(
            lambda m: run(form.code.format_map(fields), scope | {"machine": m, "arrays": m.arrays})
        )
    try:
        result = value_of(form.code)
    except Exception:
        assert form.raises
        return None
    if form.lists:
        assert type(result) is list
        result = form.lists.make(result)
        assert is_list_of(form.lists, result)
    result = int(bool(result)) if form.is_condition else result
    if form.within and not form.within.covers(kind_of(result)):
        return None
    promised = form.gives(*kinds) if callable(form.gives) else form.gives
    is_rounded = type(result) is int and abs(result) > 2**52
    assert promised.covers(kind_of(result)) or is_rounded, (form.code, operands)
    if form.size and type(result) is not int:
        assert len(result) <= value_of(form.size)
    if isinstance(result, list | tuple):
        assert (result.size, result.depth) == measure(result)
    rest = by_form(form.second, operands, argument) if form.second else []
    return None if rest is None else [result, *rest]


def by_function(instruction, form, operands, argument):
    if form.acts:
        operands = operands if argument is None else (argument, *operands)
        return effects_of(lambda machine: instruction.function(machine, *operands))
    result = instruction.function(*[None] * (instruction.access == "effect"), *operands)
    return list(result) if form.second else [result]


def instructions_and_special_cases(instructions):
    for instruction in instructions:
        yield instruction
        for top in (
            ([1, 2], [0, 2.0], [7, 1], [5, 7, 2], ["ab"]) if instruction.special_case else ()
        ):
            if case := instruction.special_case(instruction, top):
                yield case


@pytest.mark.parametrize("dialect", ["manual", "original"])
def test_each_fast_form_equals_its_function(language, dialect):
    instructions = [*find_language(language).dialects[dialect].values()]
    instructions += [variants["arr.append"]] * (language == "cartinatext")
    for instruction in instructions_and_special_cases(instructions):
        values = VALUES[language] + [2] * (instruction.reads in ("element", "index"))
        argument = ARGUMENTS.get(instruction.tail) if instruction.access == "effect" else None
        for form in instruction.fast:
            compared = 0
            for operands in product(values, repeat=len(form.takes)):
                if (fast := by_form(form, operands, argument)) is not None:
                    slow = by_function(instruction, form, operands, argument)
                    assert repr(fast) == repr(slow), (instruction.name, operands)
                    assert list(map(type, fast)) == list(map(type, slow))
                    compared += 1
            assert compared, (instruction.name, form.code)


@pytest.mark.parametrize(
    ("glyph", "top", "other"),
    [("Ω", [7, 1], [7, 1.0]), ("ß", [7, 1], [7, 0]), ("=", ["ab"], ["abc"]), ("g", [2, 9], [0, 9])],
)
def test_a_special_case_refuses_other_operands(glyph, top, other):
    instruction = find_language("milkyway").dialects["manual"][glyph]
    with pytest.raises(OtherCase):
        instruction.special_case(instruction, top).function(*other)
