import pytest

from esokernel import Session
from esokernel.languages import BUILT_IN, find_language

DEFINITIONS = [
    pytest.param(name, dialect, instruction, id=f"{name}-{dialect}-{instruction.name}")
    for name in BUILT_IN
    for dialect, instructions in find_language(name).dialects.items()
    for instruction in instructions.values()
    if dialect == "manual" or instruction.differs
]


@pytest.mark.parametrize(("name", "dialect", "instruction"), DEFINITIONS)
def test_the_example_holds(name, dialect, instruction):
    session, example = Session(name, dialect), instruction.example
    start = session.state.stack
    stdout, _, error = session.run(example.code, example.input)
    stack = session.state.stack
    left = stack[len(start) :] if stack[: len(start)] == start else stack
    assert instruction.glyph in example.code and instruction.help
    assert error is None
    assert " ".join(session.language.show(value, 200) for value in left) == example.leaves
    assert stdout == example.prints


def test_names_are_unique(language):
    names = [i.name for i in find_language(language).dialects["manual"].values()]
    assert len(names) == len(set(names))
