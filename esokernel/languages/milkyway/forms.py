"""What the compiler writes in the place of a call. A test holds each form to its function."""

import math
from collections.abc import Callable, Iterable
from functools import reduce
from operator import add

from esokernel.engine import kinds
from esokernel.engine.instructions import OPERAND_NAMES, Form, condition, printing, printing_a_line
from esokernel.engine.kinds import ANY, COUNTABLE, COUNTER, FLOAT, RANGE, TEXT, Kind, integers
from esokernel.engine.values import (
    CHARACTERS,
    LIST,
    STRINGS,
    TUPLE,
    Elements,
    List,
    Tuple,
    Value,
    rearranged,
)
from esokernel.languages.milkyway.values import INTEGER, NUMBER

SEQUENCE = LIST | TUPLE
SCALAR = NUMBER | TEXT
LENGTH = integers(0, kinds.EXACT)
ANY_INTEGER = integers(-math.inf, math.inf)
_LONGEST_NUMBER = "160"  # characters
_SHORT = 10_000  # items, which are sorted before an interrupt is missed
_CLASSES: dict[type, Kind] = {List: LIST, Tuple: TUPLE}
_NUMBERS, _COUNTERS = Elements(NUMBER), Elements(COUNTER)
_FLAT = (_COUNTERS, _NUMBERS, CHARACTERS)  # a list of these is as large as it is long


def _arithmetic(code: str, gives: Callable[..., Kind], divides: bool = False) -> Form:
    return Form((NUMBER, NUMBER), code, gives, within=NUMBER, divides=divides)


def _on_long_integers(sign: str) -> Form:
    bits = "(int.bit_length({a}) + int.bit_length({b}))"
    return Form(
        (ANY_INTEGER, ANY_INTEGER), f"{{a}} {sign} {{b}}", ANY_INTEGER,
        when=f"{bits} < 3 * budget.limits.digits", size=f"{bits} >> 8",
    )  # fmt: skip


def _flat(made: type, takes: tuple[Kind, ...], items: str, size: str, when: str = "") -> Form:
    """A sequence of small numbers and single characters, which need not be measured."""
    return Form(
        takes, f"{{made}}({items})", _CLASSES[made], size=size, when=when, uses={"made": made}
    )


def _listed(takes: tuple[Kind, ...], elements: Elements, code: str, size: str) -> Form:
    return Form(takes, code, LIST, size=size, lists=elements)


def _of_same_elements(
    takes: tuple[Kind, ...], code: str, size: str, when: str = "", among: Iterable[Elements] = _FLAT
) -> list[Form]:
    """From lists whose elements are known, to another."""
    return [Form(takes, code, LIST, size=size, when=when, holds=e, lists=e) for e in among]


def _reordered(code: str, when: str = "") -> list[Form]:
    return _of_same_elements((LIST,), code, "len({a.items})", when, (*_FLAT, STRINGS))


def _rearranged(made: type, takes: Kind, items: str) -> Form:
    code = f"{{rearranged}}({{made}}, {items}, {{a}}) if {{a}}.bulk else {{made}}({items})"
    uses = {"made": made, "rearranged": rearranged}
    return Form((takes,), code, _CLASSES[made], size="len({a})", uses=uses)


_JOINED, _JOINED_LENGTH = "{a.text} + {b.text}", "{a.length} + {b.length}"
ADD = [
    _arithmetic("{a} + {b}", kinds.sum_of),
    _on_long_integers("+"),
    Form((TEXT, SCALAR), _JOINED, TEXT, size=_JOINED_LENGTH),
    Form((SCALAR, TEXT), _JOINED, TEXT, size=_JOINED_LENGTH),
    *_of_same_elements((LIST, LIST), "{a.items} + {b.items}", "len({a.items}) + len({b.items})"),
    *(
        _flat(made, (kind, kind), "{a} + {b}", "len({a}) + len({b})", "not ({a}.bulk or {b}.bulk)")
        for made, kind in _CLASSES.items()
    ),
]
SUBTRACT = [
    _arithmetic("{a} - {b}", kinds.difference_of),
    _on_long_integers("-"),
    Form((TEXT, TEXT), "{a}.replace({b}, '')", TEXT, size="{a.length}"),
    *_of_same_elements(
        (LIST, LIST),
        "[x for x in {a.items} if x not in {b.items}]",
        "len({a.items})",
        when=f"len({{a.items}}) * len({{b.items}}) < {_SHORT}",
    ),
]
MULTIPLY = [
    _arithmetic("{a} * {b}", kinds.product_of),
    _on_long_integers("*"),
    Form((TEXT, COUNTER), "{a} * {b}", TEXT, size="{a.length} * {b}", raises=True),
    *_of_same_elements((LIST, COUNTER), "{a.items} * {b}", "len({a.items}) * {b}", "{b} < 1e15"),
    _flat(List, (LIST, COUNTER), "{a} * {b}", "len({a}) * {b}", "{a} and not {a}.bulk"),
]
DIVIDE = [
    Form((NUMBER, NUMBER), "{a} / {b}", FLOAT, divides=True),
    Form((TEXT, TEXT), "{a}.count({b})", LENGTH),
    condition("{b} in {a.items}", SEQUENCE, ANY),
]
MODULO = [_arithmetic("{a} % {b}", kinds.remainder_of, divides=True)]
DIVIDE_WITH_REMAINDER = [
    _arithmetic("{a} // {b}", kinds.floor_quotient_of, divides=True)._replace(second=MODULO[0])
]
NEAREST_MULTIPLE = [
    Form((NUMBER, NUMBER), "int({b} * round({a} / {b}))", ANY_INTEGER, within=INTEGER, raises=True)
]


def power(base: str, exponent: str) -> list[Form]:
    """The two are the letters of the operands."""
    x, n, order = f"{{{base}}}", f"{{{exponent}}}", 1 if base < exponent else -1

    def bounds(*operands: Kind) -> Kind:
        bases, exponents = operands[::order]
        most = max(-bases.low, bases.high, 1) ** exponents.high
        return integers(0 if bases.low >= 0 else -most, most)

    code, is_moderate = f"{x} ** {n}", f"0 <= {n} and {n} * int.bit_length({x}) <= 500"
    return [
        Form((integers(-COUNTABLE, COUNTABLE), integers(0, 8))[::order], code, bounds),
        Form((INTEGER, INTEGER), code, INTEGER, when=is_moderate),
        Form((FLOAT, INTEGER)[::order], code, FLOAT, raises=True),
        Form((NUMBER, FLOAT)[::order], code, FLOAT, when=f"{x} >= 0", raises=True),
    ]


def ordering(sign: str) -> list[Form]:
    return [condition(f"{{a}} {sign} {{b}}", kind, kind) for kind in (NUMBER, TEXT)]


def real(function: Callable[[Value], float]) -> list[Form]:
    return [Form((NUMBER,), "{function}({a})", FLOAT, raises=True, uses={"function": function})]


def rounding(function: Callable[[Value], int]) -> list[Form]:
    to_integer = real(function)[0]._replace(gives=ANY_INTEGER, within=INTEGER)
    return [Form((INTEGER,), "{a}", INTEGER), to_integer]


ABSOLUTE = [Form((NUMBER,), "abs({a})", lambda a: a & FLOAT | integers(0, max(-a.low, a.high)))]
NEGATIVE = [Form((NUMBER,), "-abs({a})", lambda a: a & FLOAT | integers(min(a.low, -a.high), 0))]
POWER_OF_TEN = [Form((INTEGER,), "10 ** {a}", INTEGER, when="0 <= {a} <= 150")]
ROOT = [Form((COUNTER, FLOAT), "{b} ** (1 / {a})", FLOAT, when="{a} and {b} >= 0")]
_SQUARE_ROOT = Form((ANY, FLOAT), "{b} ** 0.5", FLOAT, when="{b} >= 0")
SQUARE_ROOT = [
    Form((no_degree, FLOAT), "{a}", no_degree, second=_SQUARE_ROOT)
    for no_degree in (integers(0, 0), FLOAT, TEXT | SEQUENCE)
]

ITSELF = [Form((kind,), "{a}", kind) for kind in (TEXT, SEQUENCE)]
ROUNDS = [Form((INTEGER,), "range({a})", RANGE), *ITSELF]

LENGTH_OF = [Form((TEXT | SEQUENCE,), "len({a.items})", LENGTH)]
BYTE_LENGTH = [Form((TEXT,), "len({a}.encode())", LENGTH, raises=True)]
REVERSE = [
    Form((TEXT,), "{a}[::-1]", TEXT, size="{a.length}"),
    *_reordered("{a.items}[::-1]"),
    *(_rearranged(made, kind, "{a}[::-1]") for made, kind in _CLASSES.items()),
]
SORT = [
    Form((TEXT,), "''.join(sorted({a}))", TEXT, size="{a.length}", when=f"len({{a}}) < {_SHORT}"),
    *_reordered("sorted({a.items})", when=f"len({{a.items}}) < {_SHORT}"),
    _rearranged(List, LIST, "sorted({a})")._replace(
        when=f"({{a}}.bulk[0] if {{a}}.bulk else len({{a}})) < {_SHORT}", raises=True
    ),
]
SPLIT = [_listed((TEXT, TEXT), STRINGS, "{a}.split({b})", "{a.length} + 1")._replace(raises=True)]
_SUM = Form((SEQUENCE,), "sum({a.items})", ANY_INTEGER | FLOAT, within=INTEGER, raises=True)
_JOIN = Form((LIST,), "''.join({a.items})", TEXT, when="{a.items}")
TOTAL = [
    # From Python 3.12 on, `sum` rounds floats differently.
    Form(
        (LIST,),
        "{reduce}({add}, {a.items}, 0)",
        FLOAT | integers(0, 0),
        holds=Elements(FLOAT),
        raises=True,
        uses={"reduce": reduce, "add": add},
    ),
    _SUM._replace(takes=(LIST,), holds=_NUMBERS),
    _JOIN._replace(holds=CHARACTERS, size="len({a.items})"),
    _JOIN._replace(holds=STRINGS, size="sum(map(len, {a.items}))"),
    _SUM._replace(when="not {a}.bulk"),
]
RANGE_BELOW = [_listed((COUNTER,), _COUNTERS, "[*range({a})]", "{a}")]
RANGE_TO = [_listed((COUNTER,), _COUNTERS, "[*range({a} + 1)]", "{a} + 1")]
TO_INTEGER = [
    *rounding(round),
    _SUM._replace(takes=(LIST,), holds=Elements(INTEGER)),
    Form((TEXT,), "int({a})", INTEGER, when="len({a}) <= 150", raises=True),
]
TO_STRING = [Form((NUMBER,), 'f"{{{a}}}"', TEXT, size=_LONGEST_NUMBER), ITSELF[0]]
TO_LIST = [
    _listed((NUMBER,), _NUMBERS, "[{a}]", "1"),
    _listed((TEXT,), CHARACTERS, "[*{a}]", "{a.length}"),
    _rearranged(List, SEQUENCE, "{a}"),
]
TO_TUPLE = [
    _flat(Tuple, (NUMBER,), "({a},)", "1"),
    _flat(Tuple, (TEXT,), "{a}", "{a.length}"),
    _rearranged(Tuple, SEQUENCE, "{a}"),
]
PRINT = [
    printing_a_line(SCALAR),
    printing('f"{{{a.items}}}\\n"', LIST)._replace(holds=_NUMBERS, when="len({a.items}) < 500"),
]


def packing(made: type, count: int) -> list[Form]:
    """Takes that many numbers or that many strings, and then their count."""
    letters, last = OPERAND_NAMES[:count], integers(count, count)
    items = "".join(f"{{{letter}}}, " for letter in letters)
    if made is Tuple:
        return [_flat(Tuple, (*[NUMBER] * count, last), f"({items})", str(count))]
    lengths = "".join(f"len({{{letter}}}) + " for letter in letters)
    return [
        _listed((*[NUMBER] * count, last), _NUMBERS, f"[{items}]", str(count)),
        _listed((*[TEXT] * count, last), STRINGS, f"[{items}]", f"{lengths}{count}"),
    ]


def unpacking(count: int) -> Form:
    """Gives each element of a string or sequence of that length."""
    form = None
    for index in reversed(range(count)):
        form = Form((TEXT | SEQUENCE,), f"{{a.items}}[{index}]", ANY, second=form)
    assert form
    return form._replace(when=f"len({{a.items}}) == {count}")
