"""Fast forms: Python expressions that the compiler may write in the place of an instruction."""

from collections.abc import Callable, Mapping
from typing import dataclass_transform

from esokernel.engine.input import Parse
from esokernel.engine.kinds import ANY, BIT, NOTHING, Kind
from esokernel.engine.record import Record
from esokernel.engine.values import SEQUENCE, Elements

OPERAND_NAMES = "abcdefghijklmnopqrstuvwxyz"


@dataclass_transform()
class _Positional(Record):
    """Tells a type checker that the fields of a subclass need no keywords."""


class Signature(_Positional):
    """What every form has."""

    takes: tuple[Kind, ...]
    code: str
    gives: Kind | Callable[..., Kind]  # a function takes the operands' kinds


class Guards(Record):
    """For the checks written round the code. Whenever one fails, the evaluator takes over."""

    within: Kind | None = None  # the result lies in these bounds
    divides: bool = False  # the last operand is not zero
    raises: bool = False  # the code does not raise, though it may
    when: str = ""  # this holds of the operands
    size: str = ""  # there is room for this many items, which is the most that the result has
    holds: Elements | None = None  # each list or tuple that it takes has only these
    characters: bool = False  # each string that it takes has one character at most


class Postconditions(Record):
    """For the steps that follow: what more they may assume of the result."""

    is_condition: bool = False  # the result is 1 if the code holds, else 0
    second: "Form | None" = None  # a second result
    # The code gives a plain list or tuple of these. A function takes a description of each operand.
    lists: Elements | Callable[..., Elements | None] | None = None
    picks: bool = False  # the result is an element of the first operand
    spreads: bool = False  # for `stack` access: the instruction pushes each item of the result


class Effects(Record):
    """For keeping all that the program does in order."""

    acts: bool = False  # the code changes `machine`. It is a statement, if it gives NOTHING
    prints: bool = False  # it acts by printing: the code is the text
    reads: Parse | None = None  # it acts by reading with this, so it may use `Input.queue` instead


class Form(Signature, Guards, Postconditions, Effects):
    """A Python expression in {a} and {b} that equals the instruction, for operands of some kinds.

    `{a.truth}` is the operand as a condition, and `{a.items}` is it as a sequence to read from,
    which may be a plain list in the place of a `List`. With `size` or `when`, `{a.text}` is it as
    `str` writes it, `{a.length}` the length of that, `{a.size}` no less than the items inside it,
    and `{a.whole}` it as an integer. `{argument}` is what follows the instruction's name.
    `machine`, its `arrays` and its `budget` are at hand.
    """

    uses: Mapping[str, object] = {}  # functions, classes and tables, by their names in templates

    def fits(self, operands: list[Elements]) -> bool:
        """Whether it is for operands like these."""
        for taken, (kind, inner, is_long) in zip(self.takes, operands, strict=True):
            if not taken.covers(kind) or (self.characters and is_long):
                return False
            if self.holds and SEQUENCE.covers(taken) and not (inner and self.holds.covers(inner)):
                return False
        listed = self.listed(operands)
        return listed.are_known if listed else not self.lists

    def listed(self, operands: list[Elements]) -> Elements | None:
        """The elements of the plain sequence that it gives for such operands."""
        return self.lists(*operands) if callable(self.lists) else self.lists


def condition(code: str, *takes: Kind) -> Form:
    return Form(takes, code, BIT, is_condition=True)


def printing(code: str, *takes: Kind, **uses: object) -> Form:
    return Form(takes, code, NOTHING, acts=True, prints=True, uses=uses)


def printing_a_line(kind: Kind) -> Form:
    """Prints the operand as `str` writes it."""
    return printing('f"{{{a}}}\\n"', kind)


def reading_a_line(parse: Parse, gives: Kind = ANY) -> Form:
    code = "machine.input.read_line({parse})"
    return Form((), code, gives, acts=True, reads=parse, uses={"parse": parse})


def reading_a_character(parse: Parse, gives: Kind) -> Form:
    return reading_a_line(parse, gives)._replace(code="machine.input.read_character({parse})")


TRUTH = (condition("{a.truth}", ANY),)
