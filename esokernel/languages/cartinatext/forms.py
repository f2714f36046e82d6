"""What the compiler writes in the place of a call. A test holds each form to its function."""

from esokernel.engine.forms import Form, printing, printing_a_line
from esokernel.engine.kinds import ANY, BIT, FLOAT, NOTHING, Kind
from esokernel.languages.cartinatext.values import (
    NUMBER,
    PRINTED_AT_ONCE,
    READ,
    NumericText,
    joined,
)


def _is_shorter(name: str, length: object) -> str:
    return f"{name} in arrays and len(arrays[{name}]) < {length}"


def _appending(takes: tuple[Kind, ...], name: str, value: str) -> list[Form]:
    code, fits = f"arrays[{name}].append({value})", _is_shorter(name, "budget.limits.size")
    return [Form(takes, code, NOTHING, acts=True, when=fits, size="1")]


def _printing_an_array(code: str) -> list[Form]:
    form = printing(code.replace("array", "arrays[{argument}]"), joined=joined)
    return [form._replace(when=_is_shorter("{argument}", PRINTED_AT_ONCE))]


PRINT = [
    printing_a_line(FLOAT | BIT),
    printing("({a}.text if type({a}) is {numeric} else {a}) + '\\n'", READ, numeric=NumericText),
    printing(
        'f"{{{a}.text if type({a}) is {numeric} else {a}}}\\n"', NUMBER | READ, numeric=NumericText
    ),
]
PRINT_ARRAY = _printing_an_array("('%s ' * len(array) + '\\n') % tuple(array)")
PRINT_STRING = _printing_an_array("{joined}(array) + '\\n'")
APPEND = _appending((ANY,), "{argument}", "{a}")
APPEND_TEXT = _appending((), "{argument[0]}", "{argument[1]}")
NEW_ARRAY = [Form((), "arrays[{argument}] = []", NOTHING, acts=True)]
NEW_STRING = [Form((), "arrays[{argument[0]}] = [{argument[1]}]", NOTHING, acts=True)]
