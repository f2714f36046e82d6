"""What the compiler writes in the place of a call. A test holds each form to its function."""

from esokernel.engine.instructions import Form, printing
from esokernel.engine.kinds import ANY, NOTHING, Kind
from esokernel.languages.cartinatext.values import PRINTED_AT_ONCE


def _is_shorter(name: str, length: object) -> str:
    return f"{name} in arrays and len(arrays[{name}]) < {length}"


def _appending(takes: tuple[Kind, ...], name: str, value: str) -> list[Form]:
    code, fits = f"arrays[{name}].append({value})", _is_shorter(name, "budget.limits.size")
    return [Form(takes, code, NOTHING, acts=True, when=fits, size="1")]


def printing_an_array(after_each: str) -> list[Form]:
    array = "arrays[{argument}]"
    form = printing(f"('%s{after_each}' * len({array}) + '\\n') % tuple({array})")
    return [form._replace(when=_is_shorter("{argument}", PRINTED_AT_ONCE))]


APPEND = _appending((ANY,), "{argument}", "{a}")
APPEND_TEXT = _appending((), "{argument[0]}", "{argument[1]}")
NEW_ARRAY = [Form((), "arrays[{argument}] = []", NOTHING, acts=True)]
NEW_STRING = [Form((), "arrays[{argument[0]}] = [{argument[1]}]", NOTHING, acts=True)]
