"""Compares each fast form with its function, by filling in its templates as the compiler would."""

import re
from collections.abc import Iterator, Sequence, Sized
from functools import cache, partial, reduce
from operator import or_
from types import CodeType

from esokernel.engine.compiler.plain_lists import as_value, maker
from esokernel.engine.forms import OPERAND_NAMES, Form
from esokernel.engine.kinds import EXACT, kind_of
from esokernel.engine.machine import Machine
from esokernel.engine.values import (
    ANY_ELEMENTS,
    LIST,
    NO_ELEMENTS,
    Elements,
    List,
    Tuple,
    Value,
    measure,
)
from esokernel.testing.declarations import special_cases
from esokernel.testing.examples import Use
from esokernel.testing.operands import SMALL_NUMBERS, Operands
from esokernel.testing.trials import LIMITS, Trial, attempt, told, written

OPERANDS_TRIED = 150
GIVEN_OPERANDS_TRIED = 2_000
_MAY_EXPLODE = re.compile(r"(\*\*|<<)[\s\w(]*\{|pow|fact")  # on a large operand


class _Declined(Exception):
    """Here compiled code would leave the step to the evaluator."""


class _BrokenPromise(Exception):
    """The form's result is not what it tells the compiler to expect."""


def form_faults(use: Use, operands: Operands) -> Iterator[str]:
    instruction = use.step.instruction
    stacks = list(operands.stacks(instruction.operands, 300 if instruction.special_case else 0))
    cases = {(c.operands, c.results): c for c in special_cases(instruction, stacks)}
    for each in use, *map(use.of, cases.values()):
        for form in each.step.instruction.fast:
            if fault := _fault(each, form, operands, must_fit=each is use):
                yield f"its form {form.code!r} {fault}"


def _fault(use: Use, form: Form, operands: Operands, must_fit: bool) -> str | None:
    instruction, compared = use.step.instruction, 0
    if len(form.takes) != (count := 1 if instruction.reads else instruction.operands):
        return f"has {len(form.takes)} kinds for {count} operands"
    for values in _operands_for(use, form, operands):
        fast = attempt(use, (), partial(_by_form, form, values, use.step.argument))
        if isinstance(fast.result, _BrokenPromise):
            return f"{fast.result}, for {written(values)}"
        if fast.result is _Declined or fast.is_out_of_room:
            continue
        slow = attempt(use, (), partial(_by_function, use, values))
        if slow.is_out_of_room:
            continue
        if _told(fast, use) != _told(slow, use):
            return f"{_told(fast, use)} for {written(values)}, but its function {_told(slow, use)}"
        compared += 1
    return (
        None
        if compared or not must_fit
        else "fits none of the operands tried: pass some as `values`"
    )


def _told(trial: Trial, use: Use) -> str:
    results = trial.result or []
    if use.is_test:
        results = list(map(bool, results))
    if trial.error:
        return told(trial)
    # Values of two types can be written alike.
    typed = [f"{written(result)} ({type(result).__name__})" for result in results]
    effects = [f"{words} {written(effect)}" for words, effect in trial.effects.items()]
    return " and ".join([f"gives {', '.join(typed) or 'nothing'}", *effects])


def _operands_for(use: Use, form: Form, operands: Operands) -> Iterator[tuple[Value, ...]]:
    counters = [0, 2] * (use.step.instruction.reads in ("element", "index"))
    singles = sorted({int(kind.low) for kind in form.takes if kind.low == kind.high})
    values = operands.modest + counters + operands.literals(singles)
    yield from operands.of_kinds(form.takes, values, OPERANDS_TRIED)
    yield from operands.of_kinds(form.takes, operands.from_examples, OPERANDS_TRIED)
    if form.characters:
        texts = [value for value in operands.from_examples if type(value) is str]
        yield from operands.of_kinds(form.takes, sorted(set("".join(texts))), OPERANDS_TRIED)
    if form.size or form.when or not _MAY_EXPLODE.search(form.code):
        values = values[: len(SMALL_NUMBERS)] + operands.large
        yield from operands.of_kinds(form.takes, values, OPERANDS_TRIED)
    if operands.given:
        yield from operands.of_kinds(form.takes, operands.given, GIVEN_OPERANDS_TRIED)


def _by_function(use: Use, values: Sequence[Value], machine: Machine) -> list[Value]:
    it, argument = use.step.instruction, use.step.argument
    leading = [machine, argument][: 1 + (argument is not None)] if it.takes_machine else []
    result = it.function(*leading, *values)
    if it.edits_stack:
        return list(machine.stack)
    if use.pushes_results and not it.stores and it.results != 1:
        return list(result) if it.results else []
    return [result]


def _by_form(form: Form, values: Sequence[Value], argument: Value, machine: Machine) -> object:
    try:
        return _results(form, values, argument, machine)
    except _Declined:
        return _Declined
    except _BrokenPromise as broken:
        return broken


class _Operand:
    """A name, as a template sees it."""

    def __init__(self, name: str) -> None:
        self.name = self.truth = self.items = name
        self.text, self.length, self.whole = f"str({name})", f"len(str({name}))", f"int({name})"
        self.size = f"items_in({name})"

    def __str__(self) -> str:
        return self.name


@cache
def _compiled(template: str, count: int, names: tuple[str, ...], parts: int, mode: str) -> CodeType:
    """Only the definition's own text becomes code. Its operands and argument stay values."""
    fields: dict[str, object] = {name: _Operand(name) for name in OPERAND_NAMES[:count]}
    fields |= {name: f"_{name}" for name in names}
    fields["argument"] = [f"argument[{n}]" for n in range(parts)] or "argument"
    return compile(template.format_map(fields), "<form>", mode)


def _results(form: Form, values: Sequence[Value], argument: Value, machine: Machine) -> list[Value]:
    scope = {f"_{name}": used for name, used in form.uses.items()}
    scope |= zip(OPERAND_NAMES, values, strict=False)
    scope |= {"machine": machine, "arrays": machine.arrays, "budget": machine.budget}
    scope["items_in"] = _items_in
    scope["argument"], parts = argument, len(argument) if type(argument) is tuple else 0

    def value_of(template: str, mode: str = "eval") -> Value:
        code = None
        try:
            code = _compiled(template, len(values), (*form.uses,), parts, mode)
            return eval(code, scope)
        except Exception as error:
            if code and template is form.code and not isinstance(error, NameError):
                if form.acts:
                    raise  # as its function may
                if form.raises:
                    raise _Declined from None
            raise _BrokenPromise(f"raises {error!r}") from None

    operands = list(map(_described, values))
    if not form.fits(operands):
        raise _Declined
    if (form.divides and not values[-1]) or (form.when and not value_of(form.when)):
        raise _Declined
    if (size := value_of(form.size) if form.size else 0) > LIMITS.size // 2:
        raise _Declined
    kind = form.gives(*map(kind_of, values)) if callable(form.gives) else form.gives
    if form.prints:
        machine.write(value_of(form.code))
        return []
    if form.acts and not kind.types:
        value_of(form.code, "exec")
        return []
    result = value_of(form.code)
    if form.spreads:
        return list(result)
    if elements := form.listed(operands):
        is_plain = type(result) is (list if kind == LIST else tuple)
        if not (is_plain and elements.covers(_described(as_value(result)).inner or ANY_ELEMENTS)):
            raise _BrokenPromise(f"gives {written(result)}, which is not as `lists` says")
        if (result := maker(kind, elements)(result)).size > size:
            raise _BrokenPromise(f"gives {result.size} items, though its `size` is {size}")
    if form.picks and not any(result is x or result == x for x in values[0]):
        raise _BrokenPromise(f"gives {written(result)}, which is not an element, as `picks` says")
    result = int(bool(result)) if form.is_condition else result
    if form.within and not form.within.covers(kind_of(result)):
        raise _Declined
    is_rounded = type(result) is int and abs(result) > EXACT and max(kind.high, -kind.low) >= EXACT
    if not (kind.covers(kind_of(result)) or is_rounded or form.is_condition):
        raise _BrokenPromise(f"gives {written(result)}, which is not of the kind that it declares")
    if form.size and isinstance(result, Sized) and len(result) > size:
        raise _BrokenPromise(f"gives {len(result)} items, though its `size` is {size}")
    if isinstance(result, List | Tuple) and (result.size, result.depth) != measure(result):
        raise _BrokenPromise(f"gives {written(result)} without its true size and depth")
    return [result, *(_results(form.second, values, argument, machine) if form.second else ())]


def _items_in(value: Value) -> int:
    if isinstance(value, List | Tuple):
        return value.size
    return len(value) if isinstance(value, Sized) else 0


def _described(value: Value) -> Elements:
    """All that the compiler could ever know of it."""
    if type(value) not in (List, Tuple):
        return Elements(kind_of(value), None, type(value) is str and len(value) > 1)
    inner = reduce(or_, map(_described, value), NO_ELEMENTS)
    return Elements(kind_of(value), inner if inner.are_known else None)
