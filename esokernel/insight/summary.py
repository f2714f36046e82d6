"""Summarises a state: the few values and names that a table, a trace or the debugger shows."""

from collections.abc import Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from esokernel.engine.errors import counted
from esokernel.engine.language import Language
from esokernel.engine.machine import Machine, top_values
from esokernel.engine.printing import enclosed, shortened
from esokernel.engine.source import clipped, printable
from esokernel.engine.values import Value, size_of
from esokernel.state import State

ROOM = 60
MOST_NAMES = 30
VALUES_ON_A_LINE = 10
VALUES_ALWAYS_SHOWN = 2
NAMES_ON_A_LINE = 6


class Abridged(NamedTuple):
    """Stands in for a value that is too large to keep."""

    text: str
    type_name: str


class Summary(NamedTuple):
    depth: int
    skipped: int  # values above the first one here
    values: Sequence[Value]  # top first
    variables: Mapping[str, Value]
    arrays: Mapping[str, Value]
    more_names: int = 0


class Row(NamedTuple):
    place: str
    text: str
    aside: str
    type_name: str
    changed: bool


def abridged(language: Language, value: Value) -> Abridged:
    if isinstance(value, Abridged):
        return value
    if value is None:
        return Abridged("", "no value")
    text, type_name = printable(language.show(value, ROOM)), language.type_name(value)
    if text.endswith("…") and hasattr(value, "__len__"):
        type_name += f" of {len(value):,}"
    return Abridged(text, type_name)


def _array(language: Language, elements: Sequence[Value]) -> Abridged:
    pieces = enclosed("[", (language.write(element, ROOM) for element in elements), ", ", "]")
    return Abridged(printable(shortened(pieces, ROOM)), f"array of {len(elements):,}")


def summarize(
    language: Language,
    stack: Sequence[Value],
    variables: Mapping[str, Value],
    arrays: Mapping[str, Sequence[Value]],
    rows: int,
    skipped: int = 0,
) -> Summary:
    values = list(islice(reversed(stack), skipped, skipped + rows))
    if not (variables or arrays):
        return Summary(len(stack), skipped, values, {}, {})
    some_variables = {name: variables[name] for name in sorted(variables)[:MOST_NAMES]}
    some_arrays = {name: _array(language, arrays[name]) for name in sorted(arrays)[:MOST_NAMES]}
    more = len(variables) + len(arrays) - len(some_variables) - len(some_arrays)
    return Summary(len(stack), skipped, values, some_variables, some_arrays, more)


def _same(language: Language, a: Value, b: Value) -> bool:
    if a is b:
        return True
    if isinstance(a, Abridged) or isinstance(b, Abridged):
        return type(a) is type(b) and a == b
    is_small = max(size_of(a), size_of(b)) <= ROOM
    return is_small and abridged(language, a) == abridged(language, b)


def stack_rows(language: Language, now: Summary, before: Summary) -> list[Row]:
    """A value has changed if its place, counted from the bottom, held something else."""
    earlier = {before.depth - before.skipped - i: value for i, value in enumerate(before.values)}
    rows = []
    for position, value in enumerate(now.values, now.skipped + 1):
        height = now.depth - position + 1
        changed = height > before.depth or not _same(language, value, earlier.get(height, value))
        text, type_name = abridged(language, value)
        aside = language.aside[1](value) if language.aside and type(value) is not Abridged else ""
        rows.append(Row(f"{position:,}", text, aside, type_name, changed))
    return rows


def name_rows(language: Language, now: Summary, before: Summary) -> list[Row]:
    rows = []
    for names, earlier in ((now.variables, before.variables), (now.arrays, before.arrays)):
        for name, value in names.items():
            changed = name not in earlier or not _same(language, value, earlier[name])
            text, type_name = abridged(language, value)
            rows.append(Row(clipped(name, 30), text, "", type_name, changed))
    if now.more_names:
        rows.append(Row("…", "", "", f"{counted(now.more_names, 'name')} more", False))
    return rows


def state_line(language: Language, state: State | Machine, room: int = 40, width: int = 400) -> str:
    """The top of the stack, top last, and then the first few names: `[…, 1, 2]  x = 3`.

    `room` is for each value, and `width` for all that are on the stack.
    """
    values = [language.show(value, room) for value in top_values(state.stack, VALUES_ON_A_LINE)]
    while len(values) > VALUES_ALWAYS_SHOWN and len(", ".join(values)) > width:
        del values[0]
    stack = ", ".join(["…"] * (len(state.stack) > len(values)) + values)
    some_variables = islice(state.variables.items(), NAMES_ON_A_LINE)
    some_arrays = islice(state.arrays.items(), NAMES_ON_A_LINE)
    names = [(name, language.show(v, room)) for name, v in some_variables if v is not None]
    names += [(name, _array(language, array).text) for name, array in some_arrays]
    return printable("  ".join([f"[{stack}]", *(f"{name[:30]} = {text}" for name, text in names)]))
