"""Fast forms: Python expressions that the compiler may write in the place of an instruction."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from esokernel.engine.input import Parse
from esokernel.engine.kinds import ANY, BIT, NOTHING, Kind
from esokernel.engine.values import Elements

OPERAND_NAMES = "abcdefghijklmnopqrstuvwxyz"


class Form(NamedTuple):
    """A Python expression in {a} and {b} that equals the instruction, for operands of some kinds.

    `{a.truth}` is the operand as a condition. With `size` or `when`, `{a.text}` is it as `str`
    writes it, `{a.length}` the length of that, and `{a.whole}` it as an integer. `{argument}` is
    what follows the instruction's name. `machine`, its `arrays` and its `budget` are at hand.
    `{a.items}` is a sequence to read from, which may be a plain list in the place of a `List`.
    Whenever a check fails, the evaluator takes over.
    """

    takes: tuple[Kind, ...]
    code: str
    gives: Kind | Callable[..., Kind]
    within: Kind | None = None  # check that the result lies in these bounds
    divides: bool = False  # check that the last operand is not zero
    raises: bool = False  # the expression may raise
    is_condition: bool = False  # the result is 1 if the expression holds, else 0
    second: "Form | None" = None  # a second result
    when: str = ""  # check that this holds of the operands
    size: str = ""  # how many items the result has at most, for the limits
    acts: bool = False  # the code changes `machine`. It is a statement, if it gives NOTHING
    lists: Elements | None = None  # the code gives a plain list of these, in the place of a `List`
    holds: Elements | None = None  # each LIST that it takes is known to have only these
    uses: Mapping[str, object] = {}  # functions and classes, by their names in the templates


def condition(code: str, *takes: Kind) -> Form:
    return Form(takes, code, BIT, is_condition=True)


def printing(code: str, *takes: Kind, **uses: object) -> Form:
    return Form(takes, f"machine.write({code})", NOTHING, acts=True, uses=uses)


def printing_a_line(kind: Kind) -> Form:
    """Prints the operand as `str` writes it."""
    return printing('f"{{{a}}}\\n"', kind)


def reading_a_line(parse: Parse) -> Form:
    return Form((), "machine.input.read_line({parse})", ANY, acts=True, uses={"parse": parse})


TRUTH = (condition("{a.truth}", ANY),)
