"""Instruction selection: chooses a fast form for a step, and writes it with its guards."""

import re
from collections.abc import Sequence
from functools import cached_property, partial
from math import isfinite

from esokernel.engine.compiler.code import Exit, Read
from esokernel.engine.compiler.context import Context
from esokernel.engine.compiler.path import CodePath
from esokernel.engine.compiler.plain_lists import most_items
from esokernel.engine.compiler.symbols import UNKNOWN, Symbol, flag
from esokernel.engine.errors import ProgramError
from esokernel.engine.forms import OPERAND_NAMES, Form
from esokernel.engine.instructions import Instruction, OtherCase
from esokernel.engine.kinds import ANY, RANGE, TEXT, Kind
from esokernel.engine.limits import ROOM_A_SEQUENCE, ROOM_AN_ITEM
from esokernel.engine.output import LONGEST_HELD
from esokernel.engine.values import LIST, SMALL_NUMBER, TUPLE, Elements, Value

LONGEST_EXPRESSION = 120
LONGEST_FLOAT = 24  # characters
MOST_ROOM_UNANNOUNCED = 250


class _Operand:
    """A symbol as a form's template sees it."""

    def __init__(self, symbol: Symbol, path: CodePath, may_be_kept: bool) -> None:
        value = symbol.constant
        # Python computes faster with a plain float than with a subclass of it.
        self._value = float(value) if isinstance(value, float) and not may_be_kept else value
        self._symbol, self._path = symbol, path
        self.truth = symbol.truth

    def __str__(self) -> str:
        if self._value is not UNKNOWN:
            return self._path.names.constant(self._value)
        if self._symbol.contents:
            self._symbol = self._path.evaluated(self._symbol)
        return self._symbol.code

    @property
    def items(self) -> str:
        return self._symbol.items

    @cached_property
    def text(self) -> str:
        if self._value is not UNKNOWN:
            return self._path.names.constant(str(self._value))
        if self._symbol.kind == TEXT:
            return self._symbol.code
        return self._path.assign(f'f"{{{self._symbol.code}}}"', TEXT).code

    @cached_property
    def whole(self) -> str:
        if self._value is not UNKNOWN and isfinite(self._value):
            return self._path.names.constant(int(self._value))
        return self._path.assign(f"int({self})", ANY).code

    @property
    def length(self) -> str:
        return f"len({self.text})" if self._value is UNKNOWN else str(len(str(self._value)))

    @property
    def size(self) -> str:
        return size_code(self._symbol, self._path)


class _Bounds(str):
    """An operand as `_Operand`, but each field is the most that it can be, or ? if not known."""

    length: int | str

    def __new__(cls, symbol: Symbol) -> "_Bounds":
        kind, value = symbol.kind, symbol.constant
        number = value if isinstance(value, float) else kind.high
        is_count = isinstance(value, float) or (kind.types == {int} and kind.low >= 0)
        bounds = super().__new__(cls, int(number) if is_count and 0 <= number < 1e6 else "?")
        size = symbol.size if type(symbol.size) is int else "?"
        length = size if kind == TEXT else "?"
        if SMALL_NUMBER.covers(kind):
            digits = len(str(int(max(-kind.low, kind.high)))) + 1 if kind.allows(int) else 0
            length, size = max(digits, LONGEST_FLOAT * kind.allows(float)), 0
        vars(bounds).update(
            whole=str(bounds), length=length, size=size, text="?", items="?", truth="?"
        )
        return bounds


def size_code(symbol: Symbol, path: CodePath) -> str:
    """An expression that is no less than the number of items inside a value."""
    if SMALL_NUMBER.covers(symbol.kind):
        return "0"
    if symbol.kind in (TEXT, RANGE) or (symbol.contents and symbol.elements.are_flat):
        return f"len({symbol.items})"
    if symbol.size is not None:
        return str(symbol.size)
    kind, inner, _ = symbol.elements
    if kind == TEXT or (inner and inner.are_flat):
        return f"(sum(map(len, {symbol.items})) + len({symbol.items}))"
    items = symbol.items if symbol.contents else f"[{symbol.code}]"
    return f"{path.names.constant(most_items)}({items})"


def choose_form(
    forms: Sequence[Form], operands: list[Symbol], position: int, path: CodePath, context: Context
) -> tuple[Form | None, list[Symbol]]:
    """A form that fits what is known or, behind a guard, what is expected; and its operands."""
    if context.feedback.keeps_missing(position):
        return None, operands
    known = [operand.as_element for operand in operands]
    for form in forms:
        if _fits(form, known, context):
            return form, operands
    expected = context.feedback.expected_operands(position, len(operands))
    for form in forms if context.guesses else ():
        guesses = list(map(partial(_guess, form), form.takes, known, expected))
        if all(guess.kind.types for guess in guesses) and _fits(form, guesses, context):
            wanted = list(zip(operands, guesses, strict=True))
            return form, path.require(wanted, position, Exit.GUARD_FAILED)
    return None, operands


def _guess(form: Form, taken: Kind, known: Elements, expected: Elements) -> Elements:
    """What to assume of one operand, which is no more than the form needs."""
    kind = known.kind & expected.kind
    if kind in (LIST, TUPLE) and not known.inner and (form.holds or callable(form.lists)):
        return Elements(kind, expected.inner)
    if taken.covers(known.kind):
        return known
    return Elements(kind, known.inner, known.are_long and kind.allows(str))


def _fits(form: Form, operands: list[Elements], context: Context) -> bool:
    return form.fits(operands) and context.allows_depth(form.listed(operands))


def fold(
    instruction: Instruction, form: Form, operands: list[Symbol], position: int, path: CodePath
) -> list[Symbol] | None:
    """The results, worked out now, if the operands are constants."""
    values = [operand.constant for operand in operands]
    if not instruction.is_pure or form.size or any(value is UNKNOWN for value in values):
        return None
    try:
        result = instruction.function(*values)
    except (ProgramError, ArithmeticError, OtherCase):
        raise path.given_up(position) from None
    results = list(result) if form.second else [result]
    # Lists compare a NaN by identity, so each round must make its own.
    return None if any(r != r for r in results) else list(map(path.constant, results))


def use_form(
    form: Form,
    operands: list[Symbol],
    argument: Value,
    position: int,
    path: CodePath,
    context: Context,
) -> list[Symbol]:
    if form.code == "{a}" and vars(form) == vars(Form(form.takes[:1], "{a}", form.gives)):
        return operands  # it changes and checks nothing
    if form.second or form.when or form.size or form.acts:
        operands = [path.readable(operand) for operand in operands]
    if form.divides and _may_be_zero(operands[-1]):
        operands = [*operands[:-1], path.evaluated(operands[-1])]
        path.leave_if(f"not {operands[-1].code}", position, Exit.GUARD_FAILED)
    named = dict(zip(OPERAND_NAMES, operands, strict=False))
    fields: dict[str, object] = {n: _Operand(o, path, form.acts) for n, o in named.items()}
    fields |= {name: path.names.constant(value) for name, value in form.uses.items()}
    if isinstance(argument, tuple):
        fields["argument"] = list(map(path.names.constant, argument))
    elif argument is not None:
        fields["argument"] = path.names.constant(argument)
    kind = form.gives(*(o.kind for o in operands)) if callable(form.gives) else form.gives
    if form.when:
        path.leave_if(f"not ({form.when.format_map(fields)})", position, Exit.GUARD_FAILED)
    size = None
    if form.size:
        most = None if form.acts else _most_size(form, named, fields)
        size = announce(form.size.format_map(fields), most, kind, position, path, context)
    code = form.code.format_map(fields)
    if form.prints:
        # What was just read is no longer than the queue, and waits only until that runs out.
        lengths = [0 if o.code == path.last_read else _Bounds(o).length for o in operands]
        is_short = lengths and all(type(n) is int and n < LONGEST_HELD for n in lengths)
        path.print(code, not is_short, position)
        return []
    if form.acts:
        return _act(form, code, kind, position, path)
    rest = use_form(form.second, operands, argument, position, path, context) if form.second else []
    result = _result(form, code, kind, position, path)
    if elements := form.listed([operand.as_element for operand in operands]):
        result = path.sequence(result.code, kind, elements)
    elif form.picks:
        result = path.element(path.evaluated(result).code, operands[0].elements)
    return [result._replace(size=size) if elements or kind == TEXT else result, *rest]


def _most_size(form: Form, operands: dict[str, Symbol], fields: dict[str, object]) -> int | None:
    """Worked out now, if the size is only sums and products of numbers that have bounds."""
    bounds = form.size.format_map(fields | {name: _Bounds(o) for name, o in operands.items()})
    is_known = re.fullmatch(r"[\d ()+*]+", bounds) and "**" not in bounds
    return int(eval(bounds)) if is_known else None


def room_for(size: str, kind: Kind) -> str:
    return size if kind == TEXT else f"({size}) * {ROOM_AN_ITEM} + {ROOM_A_SEQUENCE}"


def announce(
    size: str, most: int | str | None, kind: Kind, position: int, path: CodePath, context: Context
) -> int | str:
    """For a new value of `size` items, and no more than `most`. Returns its symbol's size.

    One that is sure to be short needs no check. It is counted only if its round keeps something.
    """
    if type(most) is int and most <= context.machine.budget.limits.size:
        room = most if kind == TEXT else most * ROOM_AN_ITEM + ROOM_A_SEQUENCE
        if room <= MOST_ROOM_UNANNOUNCED:
            path.unannounced += room
            return most
    if kind != TEXT and not (size.isidentifier() or size.isdecimal()):
        size = path.assign(size, ANY).code
    take_room(size, room_for(size, kind), position, path)
    return most if type(most) is int else size


def take_room(size: str, room: str, position: int, path: CodePath) -> None:
    """The limits are consulted only now and then, when the room has run out."""
    path.suite.add(f"room -= {room}")
    path.fork("if room < 0").attempt(f"room = budget.make_room({size}, -room)", position)


def _act(form: Form, code: str, kind: Kind, position: int, path: CodePath) -> list[Symbol]:
    results = [Symbol(path.names.fresh(), kind)] if kind.types else []
    if form.reads:
        _read(results[0].code, code, path.names.constant(form.reads), position, path)
    else:
        statement = f"{results[0].code} = {code}" if results else code
        path.act(statement, position, may_be_seen="machine" in code)
    return results


def _read(value: str, code: str, parse: str, position: int, path: CodePath) -> None:
    """`code` runs only when the queue is empty, and starts a new one."""
    queue, suite, start = f"queue_of_{parse}", path.suite, len(path.suite.parts)
    path.names.prologue[queue] = renewal = f"machine.input.queue({parse})"
    suite.open("try").add(f"{value} = next({queue})")
    path.fork("except StopIteration").act(f"{value}, {queue} = {code}, {renewal}", position)
    path.last_read = value
    suite.first_read = suite.first_read or Read(value, queue, start, len(suite.parts))


def _result(form: Form, code: str, kind: Kind, position: int, path: CodePath) -> Symbol:
    # A bare {a.truth} stays as it is, so that the branch can tell which value it tested.
    code = code if form.code == "{a.truth}" or code.isidentifier() else f"({code})"
    result = flag(code) if form.is_condition else Symbol(code, kind)
    if form.raises:
        result = Symbol(path.names.fresh(), kind)
        path.attempt(f"{result.code} = {code}", position, Exit.GUARD_FAILED)
    elif form.lists or len(code) > LONGEST_EXPRESSION:
        result = path.assign(result.code, kind)
    elif kind.allows(float):
        # Equal code is taken for one object, which two NaNs must not become.
        for twin in [slot for slot in path.slots if slot.code == code][:1]:
            path.evaluated(twin)
    if form.within:
        if not (kind & form.within).types:
            raise path.given_up(position)
        (result,) = path.require([(result, Elements(form.within))], position, Exit.GUARD_FAILED)
    return result


def _may_be_zero(symbol: Symbol) -> bool:
    if symbol.constant is not UNKNOWN:
        return not symbol.constant
    return symbol.kind.types != {int} or symbol.kind.low <= 0 <= symbol.kind.high
