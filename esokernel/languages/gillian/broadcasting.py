"""Addition and multiplication over lists. Long flat ones go to NumPy, with the same results."""

import sys
from collections.abc import Callable, Iterable
from functools import cache
from operator import mul
from typing import Any, TypeAlias

from esokernel.engine.errors import TypeMismatch
from esokernel.engine.limits import budget, paced, reserve
from esokernel.engine.values import (
    POINTER_BYTES,
    List,
    Value,
    make_list,
    repeat_text,
    size_of,
)
from esokernel.languages.gillian.values import (
    SEQUENCES,
    Vector,
    as_count,
    elements,
    storable,
    type_name,
)

SHORTEST_VECTOR = 200
SECONDS_TO_IMPORT_NUMPY = 1.0

Operation: TypeAlias = Callable[[Any, Any], Any]


def broadcast(operation: Operation, a: Value, b: Value) -> Value:
    if type(a) is Vector and type(b) is float:  # what a loop over a long list mostly does
        return _on_arrays(operation, a, b, len(a.array))
    a_is_list, b_is_list = type(a) in SEQUENCES, type(b) in SEQUENCES
    if not (a_is_list or b_is_list):
        return _on_scalars(operation, a, b)
    length = (len(a) if a_is_list else 1) * (len(b) if b_is_list else 1)
    is_numeric = length and _is_numeric(a) and _is_numeric(b)
    if is_numeric and length >= SHORTEST_VECTOR and _has_numpy():
        return _on_arrays(operation, a, b, length)
    reserve(length)
    if is_numeric:
        xs = list(elements(a)) if a_is_list else [a]
        return List([operation(x, y) for y in _each(b, b_is_list) for x in xs])
    results, size = [], 0
    for y in _each(b, b_is_list):
        for x in _each(a, a_is_list):
            if type(x) is float and type(y) is float:
                results.append(operation(x, y))
            else:
                results.append(storable(broadcast(operation, x, y)))
                size += size_of(results[-1])
                reserve(size, 0)
    return make_list(results)


def _each(value: Value, is_list: bool) -> Iterable[Value]:
    return paced(elements(value)) if is_list else [value]


def _on_scalars(operation: Operation, a: Value, b: Value) -> Value:
    if type(a) is float and type(b) is float:
        return operation(a, b)
    if operation is mul and type(a) is not type(b):
        text, times = (a, b) if type(a) is str else (b, a)
        return repeat_text(text, as_count(times))
    hint = "A string can only be multiplied by a number."
    raise TypeMismatch(f"cannot combine a {type_name(a)} and a {type_name(b)}", hint=hint)


def _is_numeric(value: Value) -> bool:
    if type(value) is List:
        return set(map(type, value)) == {float}
    return type(value) is not str


def _has_numpy() -> bool:
    if sys.modules.get("numpy"):
        return True
    return budget().seconds_left() > SECONDS_TO_IMPORT_NUMPY and _numpy_is_installed()


@cache
def _numpy_is_installed() -> bool:
    try:
        import numpy  # noqa: F401
    except ImportError:
        return False
    return True


def _on_arrays(operation: Operation, a: Value, b: Value, length: int) -> Vector:
    reserve(length, length * POINTER_BYTES)
    columns = _as_array(b) if type(a) is float or type(b) is float else _as_array(b)[:, None]
    return Vector(_without_warnings(operation)(_as_array(a), columns).ravel())


def _as_array(value: Value) -> Any:
    if type(value) is float:
        return value
    if type(value) is Vector:
        return value.array
    import numpy

    if type(value) is range:
        return numpy.arange(len(value), dtype=float)
    return numpy.array(value, dtype=float)


@cache
def _without_warnings(operation: Operation) -> Operation:
    """Python's floats overflow silently, so NumPy's must too."""
    import numpy

    return numpy.errstate(all="ignore")(operation)
