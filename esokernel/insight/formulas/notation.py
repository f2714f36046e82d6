"""Writes formulas. An instruction is written as its stack effect shows it, or else as a call."""

import re
from collections.abc import Collection, Iterable, Sequence
from string import ascii_lowercase
from typing import NamedTuple

from esokernel.engine.language import Language
from esokernel.engine.origins.dataflow import result_words
from esokernel.engine.source import printable
from esokernel.insight.formulas.terms import (
    REST,
    UNKNOWN,
    Application,
    Choice,
    Constant,
    Formula,
    KnownStack,
    Parameter,
    Reading,
    Scope,
    Variable,
    Word,
)

LONGEST = 28  # characters, beyond which a formula is given a name
LONGEST_CONSTANT = 16
MOST_OPERANDS = 6
_LEVELS = (
    ("∨",),
    ("∧",),
    ("=", "≠", "<", ">", "<=", ">=", "≤", "≥"),
    ("+", "-"),
    ("*", "/", "//", "%"),
)
_BINDING = {sign: level for level, signs in enumerate(_LEVELS, 1) for sign in signs}
_COMPARISON, _PREFIX, _POWER, _ATOM = _BINDING["="], 6, 7, 8
_BINDING["**"] = _POWER
_OPERATION = re.compile(r"([a-z]|[0-9]+|)([^\w\s…()\[\],]+)([a-z]|[0-9]+)")


class _Written(NamedTuple):
    text: str
    binding: int = _ATOM  # how tightly its outermost sign binds
    is_spaced: bool = False


def _parts(formula: Formula) -> Sequence[Formula]:
    if isinstance(formula, Choice):
        return formula.condition, formula.then, formula.otherwise
    return _shown(formula)[-MOST_OPERANDS:] if isinstance(formula, Application) else ()


def _shown(formula: Application) -> Sequence[Formula]:
    """Without a count of the other operands, which can be seen."""
    operands, instruction = formula.operands, formula.instruction
    is_count = callable(instruction.reach) and len(operands) > instruction.operands
    return operands[:-1] if is_count and REST not in operands else operands


def _bracketed(operand: _Written, is_needed: bool) -> _Written:
    return _Written(f"({operand.text})") if is_needed else operand


def _infix(left: _Written, sign: str, right: _Written) -> _Written:
    """Signs group to the left, but powers to the right, and comparisons not at all."""
    binding = _BINDING.get(sign, 0)
    least = binding or _ATOM  # a sign that we do not know takes no chances
    left = _bracketed(left, left.binding < least + (binding in (_POWER, _COMPARISON)))
    right = _bracketed(right, right.binding < least + (binding not in (_POWER, 0)))
    is_spaced = any(x.is_spaced or binding < x.binding < _PREFIX for x in (left, right))
    gap = " " * is_spaced
    return _Written(f"{left.text}{gap}{sign}{gap}{right.text}", binding, is_spaced)


class Notation:
    """For one explanation. `definitions` gains a line whenever a formula is given a name."""

    def __init__(self, language: Language, variables: Collection[str], readings: int) -> None:
        self._language, self._variables, self._readings = language, variables, readings
        self._written: dict[Formula, _Written] = {}
        self._names = 0
        self.definitions: list[str] = []

    def text(self, formula: Formula) -> str:
        pending = [formula]
        while pending:  # not by recursion, since a formula may be thousands deep
            if missing := [part for part in _parts(pending[-1]) if part not in self._written]:
                pending += missing[::-1]
            elif (last := pending.pop()) not in self._written:
                self._written[last] = self._named_if_long(last)
        return self._written[formula].text

    def texts(self, formulas: Iterable[Formula]) -> list[str]:
        return list(map(self.text, formulas))

    def stack(self, stack: KnownStack, most: int) -> list[str]:
        """The last few of its values, with those that its scope will need and has not touched."""
        if isinstance(stack.anchor, Scope) and not stack.rest:
            stack = stack.showing(len(stack.top) + len(stack.anchor.parameters) - stack.drawn)
        top = list(stack.top)
        while stack.rest and len(top) > 1 and top[0] is UNKNOWN:
            del top[0]
        rest = [stack.rest or REST] * bool(stack.rest or stack.bottom)
        values = [*stack.bottom, *rest, *top]
        return ["…"] * (len(values) > most) + self.texts(values[-most:])

    def _named_if_long(self, formula: Formula) -> _Written:
        written = self._write(formula)
        if len(written.text) <= LONGEST or not _parts(formula):
            return written
        self._names += 1
        name = self._unused(f"t{self._names}")
        self.definitions.append(f"{name} = {written.text}")
        return _Written(name)

    def _unused(self, name: str) -> str:
        return self._unused(name + "′") if name in self._variables else name

    def _write(self, formula: Formula) -> _Written:
        match formula:
            case Parameter():
                return _Written(self._unused(_parameter_name(formula)))
            case Constant(value):
                text = printable(self._language.show(value, LONGEST_CONSTANT))
                return _Written(text, 0 if text.startswith("-") else _ATOM)
            case Variable(name):
                is_plain = name.isidentifier() and len(name) <= LONGEST_CONSTANT
                return _Written(name if is_plain else f"variable({printable(name[:20])})")
            case Word(text):
                return _Written(self._unused(text))
            case Reading(number):
                return _Written(self._unused("input" if self._readings == 1 else f"input{number}"))
            case Choice():
                return self._call("if", _parts(formula))
            case Application():
                return self._operation(formula) or self._application(formula)

    def _call(self, name: str, operands: Sequence[Formula], is_cut: bool = False) -> _Written:
        texts = ["…"] * is_cut + [self._written[each].text for each in operands]
        return _Written(f"{name}({', '.join(texts)})")

    def _application(self, formula: Application) -> _Written:
        instruction, parts = formula.instruction, _parts(formula)
        name = instruction.name.replace(" ", "_")
        call = self._call(name, parts, is_cut=len(parts) < len(_shown(formula)))
        has_several = instruction.results > 1 or formula.result
        return _Written(f"{call.text}[{formula.result + 1}]") if has_several else call

    def _operation(self, formula: Application) -> _Written | None:
        """If the stack effect has a sign for it, as in `a b -- b<a` and `a -- ¬a`."""
        instruction = formula.instruction
        names = instruction.effect.partition("--")[0].split()
        if not (instruction.has_fixed_arity and len(names) == len(formula.operands)):
            return None
        word = result_words(instruction)[formula.result - instruction.results]
        if not (match := _OPERATION.fullmatch(word)):
            return None
        first, sign, second = match.groups()
        known = {n: self._written[x] for n, x in zip(names, _parts(formula), strict=False)}
        known |= {side: _Written(side) for side in (first, second) if not side.isalpha()}
        if not {first, second} <= known.keys():
            return None
        if first:
            return _infix(known[first], sign, known[second])
        return _Written(
            sign + _bracketed(known[second], known[second].binding < _ATOM).text, _PREFIX
        )


def _parameter_name(parameter: Parameter) -> str:
    """From the deepest: a, b and c for the whole code, and x, y and z for a round."""
    scope = parameter.scope
    letters = "xyz" if scope.is_round else ascii_lowercase[:-3]
    index = len(scope.parameters) - 1 - parameter.depth
    return letters[index] if len(scope.parameters) <= len(letters) else f"{letters[0]}{index + 1}"
