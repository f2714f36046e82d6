"""Instruction selection: chooses a fast form for a step, and writes it with its guards."""

from collections.abc import Sequence
from functools import cached_property
from math import isfinite

from esokernel.engine.compiler.context import Context
from esokernel.engine.compiler.exits import Exit
from esokernel.engine.compiler.path import CodePath
from esokernel.engine.compiler.symbols import UNKNOWN, Symbol, flag
from esokernel.engine.errors import ProgramError
from esokernel.engine.instructions import OPERAND_NAMES, Form, Instruction, OtherCase
from esokernel.engine.kinds import ANY, TEXT, Kind
from esokernel.engine.limits import ROOM_A_SEQUENCE, ROOM_AN_ITEM
from esokernel.engine.values import LIST, Value

LONGEST_EXPRESSION = 120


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


def choose_form(
    forms: Sequence[Form], operands: list[Symbol], position: int, path: CodePath, context: Context
) -> tuple[Form | None, list[Symbol]]:
    """A form that fits what is known or, behind a guard, what is expected; and its operands."""
    if context.feedback.keeps_missing(position):
        return None, operands
    forms = [form for form in forms if _fits_contents(form, operands)]
    known = [operand.kind for operand in operands]
    for form in forms:
        if all(map(Kind.covers, form.takes, known)):
            return form, operands
    expected = context.feedback.expected_operands(position, len(operands))
    for form in forms if context.guesses else ():
        kinds = [
            kind if taken.covers(kind) else kind & guess
            for taken, kind, guess in zip(form.takes, known, expected, strict=True)
        ]
        if all(kind.types for kind in kinds) and all(map(Kind.covers, form.takes, kinds)):
            return form, _required(operands, kinds, position, path)
    return None, operands


def _fits_contents(form: Form, operands: list[Symbol]) -> bool:
    return not form.holds or all(
        operand.contents and form.holds.covers(operand.contents.elements)
        for operand, taken in zip(operands, form.takes, strict=True)
        if taken == LIST
    )


def _required(
    operands: list[Symbol], kinds: list[Kind], position: int, path: CodePath
) -> list[Symbol]:
    """A value that is both operands is checked once."""
    checked: dict[tuple[str, Kind], Symbol] = {}
    for operand, kind in zip(operands, kinds, strict=True):
        if (operand.code, kind) not in checked:
            checked[operand.code, kind] = path.require(operand, kind, position, Exit.GUARD_FAILED)
    return [checked[operand.code, kind] for operand, kind in zip(operands, kinds, strict=True)]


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
    form: Form, operands: list[Symbol], argument: Value, position: int, path: CodePath
) -> list[Symbol]:
    if form == Form(form.takes[:1], "{a}", form.gives):  # it changes and checks nothing
        return operands
    if form.second or form.when or form.size or form.acts:
        operands = [path.readable(operand) for operand in operands]
    if form.divides and _may_be_zero(operands[-1]):
        operands = [*operands[:-1], path.evaluated(operands[-1])]
        path.leave_if(f"not {operands[-1].code}", position, Exit.GUARD_FAILED)
    fields: dict[str, object] = {
        name: _Operand(operand, path, may_be_kept=form.acts)
        for name, operand in zip(OPERAND_NAMES, operands, strict=False)
    }
    fields |= {name: path.names.constant(value) for name, value in form.uses.items()}
    if isinstance(argument, tuple):
        fields["argument"] = list(map(path.names.constant, argument))
    elif argument is not None:
        fields["argument"] = path.names.constant(argument)
    kind = form.gives(*(o.kind for o in operands)) if callable(form.gives) else form.gives
    if form.when:
        path.leave_if(f"not ({form.when.format_map(fields)})", position, Exit.GUARD_FAILED)
    if form.size:
        take_room(form.size.format_map(fields), kind, position, path)
    code = form.code.format_map(fields)
    if form.acts:
        results = [Symbol(path.names.fresh(), kind)] if kind.types else []
        path.attempt(f"{results[0].code} = {code}" if results else code, position, repeatable=False)
        return results
    rest = use_form(form.second, operands, argument, position, path) if form.second else []
    return [_result(form, code, kind, position, path), *rest]


def take_room(size: str, kind: Kind, position: int, path: CodePath) -> None:
    """Announce a new value of `size` items. The limits are consulted only now and then."""
    cost = size if kind == TEXT else f"({size}) * {ROOM_AN_ITEM} + {ROOM_A_SEQUENCE}"
    path.suite.add(f"room -= {cost}")
    renewal = f"room = budget.make_room({size}, -room)"
    path.fork("if room < 0").attempt(renewal, position, repeatable=True)


def _result(form: Form, code: str, kind: Kind, position: int, path: CodePath) -> Symbol:
    # A bare {a.truth} stays as it is, so that the branch can tell which value it tested.
    code = code if form.code == "{a.truth}" or code.isidentifier() else f"({code})"
    result = flag(code) if form.is_condition else Symbol(code, kind)
    if form.raises:
        result = Symbol(path.names.fresh(), kind)
        path.attempt(f"{result.code} = {code}", position, True, Exit.GUARD_FAILED)
    elif form.lists or len(code) > LONGEST_EXPRESSION:
        result = path.assign(result.code, kind)
    elif kind.allows(float):
        # Equal code is taken for one object, which two NaNs must not become.
        for twin in [slot for slot in path.slots if slot.code == code][:1]:
            path.evaluated(twin)
    if form.within:
        if not (kind & form.within).types:
            raise path.given_up(position)
        result = path.require(result, kind & form.within, position, Exit.GUARD_FAILED)
    return path.list_of(result.code, form.lists) if form.lists else result


def _may_be_zero(symbol: Symbol) -> bool:
    if symbol.constant is not UNKNOWN:
        return not symbol.constant
    return symbol.kind.types != {int} or symbol.kind.low <= 0 <= symbol.kind.high
