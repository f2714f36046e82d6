"""Compiled code keeps the sequences that it makes as plain Python lists and tuples.

A measured `List` or `Tuple` is made only when something needs one, such as the real stack. The
code has already announced its size, so making it cannot meet a limit.
"""

from collections.abc import Callable, Sequence

from esokernel.engine.kinds import Kind
from esokernel.engine.values import (
    LIST,
    STRINGS,
    Elements,
    List,
    Tuple,
    Value,
    list_of_strings,
    measure,
)

_MEASURED: dict[type, type[List | Tuple]] = {list: List, tuple: Tuple}


def as_value(plain: Value) -> Value:
    """Anything but a plain list or tuple is left as it is."""
    if type(plain) not in _MEASURED:
        return plain
    made = _MEASURED[type(plain)]([as_value(x) if type(x) in _MEASURED else x for x in plain])
    if (extent := measure(made)) != (len(made), 1):
        made.bulk = extent
    return made


def _list_of_rows(rows: list[list[Value]]) -> List:
    made, size = List(), 0
    for row in rows:
        made.append(row if type(row) is List else List(row))
        size += len(row) + 1
    if size:
        made.bulk = size, 2
    return made


def maker(kind: Kind, elements: Elements) -> Callable[[Value], Value]:
    """The quickest function that does as `as_value` for such a sequence."""
    if elements.are_flat:
        return List if kind == LIST else Tuple
    if kind == LIST and elements.kind == LIST and elements.inner and elements.inner.are_flat:
        return _list_of_rows
    return list_of_strings if (kind, elements) == (LIST, STRINGS) else as_value


def most_items(plain: Sequence[Value]) -> int:
    """No less than the size of a sequence of small numbers, strings and more such sequences."""
    size = len(plain)
    for item in plain:
        if type(item) is str:
            size += len(item)
        elif isinstance(item, (list, tuple)):
            size += most_items(item)
    return size
