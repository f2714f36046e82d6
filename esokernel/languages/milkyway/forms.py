"""What the compiler writes in the place of a call. A test holds each form to its function."""

import math
from collections.abc import Callable
from functools import reduce
from itertools import pairwise, permutations
from operator import add, or_

from esokernel.engine import kinds
from esokernel.engine.forms import OPERAND_NAMES, Form, condition, printing, printing_a_line
from esokernel.engine.kinds import ANY, COUNTABLE, COUNTER, FLOAT, RANGE, TEXT, Kind, integers
from esokernel.engine.values import (
    ANY_ELEMENTS,
    CHARACTERS,
    LIST,
    NO_ELEMENTS,
    SEQUENCE,
    STRINGS,
    TUPLE,
    Elements,
    List,
    Tuple,
    Value,
    rearranged,
)
from esokernel.languages.milkyway.number_theory import is_prime
from esokernel.languages.milkyway.values import INTEGER, NUMBER

SCALAR = NUMBER | TEXT
LENGTH = integers(0, kinds.EXACT)
ANY_INTEGER = integers(-math.inf, math.inf)
_SHORT = 10_000  # items, which are sorted before an interrupt is missed
_CLASSES: dict[type, Kind] = {List: LIST, Tuple: TUPLE}
_NUMBERS, _COUNTERS = Elements(NUMBER), Elements(COUNTER)
_SCALARS = Elements(SCALAR, are_long=True)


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


def _derived(
    takes: tuple[Kind, ...],
    code: str,
    size: str,
    lists: Callable[..., Elements | None] = lambda a, *_: a.inner,
    when: str = "",
    holds: Elements = ANY_ELEMENTS,
    gives: Kind = LIST,
) -> Form:
    """From sequences whose elements are known, to another. By default it has the same elements."""
    return Form(takes, code, gives, size=size, when=when, holds=holds, lists=lists)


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
    *(
        _derived(
            (kind, kind),
            "{a.items} + {b.items}",
            "{a.size} + {b.size}",
            lambda a, b: a.inner | b.inner,
            gives=kind,
        )
        for kind in (LIST, TUPLE)
    ),
    *(
        _flat(made, (kind, kind), "{a} + {b}", "len({a}) + len({b})", "not ({a}.bulk or {b}.bulk)")
        for made, kind in _CLASSES.items()
    ),
]
SUBTRACT = [
    _arithmetic("{a} - {b}", kinds.difference_of),
    _on_long_integers("-"),
    Form((TEXT, TEXT), "{a}.replace({b}, '')", TEXT, size="{a.length}"),
    _derived(
        (LIST, LIST),
        "[x for x in {a.items} if x not in {b.items}]",
        "{a.size}",
        when=f"{{a.size}} * {{b.size}} < {_SHORT}",
        holds=_SCALARS,
    ),
]
MULTIPLY = [
    _arithmetic("{a} * {b}", kinds.product_of),
    _on_long_integers("*"),
    Form((TEXT, COUNTER), "{a} * {b}", TEXT, size="{a.length} * {b}", raises=True),
    _derived(
        (LIST, COUNTER), "{a.items} * {b}", "{a.size} * {b}", when="{b} < 1e15", holds=_SCALARS
    ),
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
    *(_derived((kind,), "{a.items}[::-1]", "{a.size}", gives=kind) for kind in (LIST, TUPLE)),
    *(_rearranged(made, kind, "{a}[::-1]") for made, kind in _CLASSES.items()),
]
SORT = [
    Form((TEXT,), "''.join(sorted({a}))", TEXT, size="{a.length}", when=f"len({{a}}) < {_SHORT}"),
    _derived(
        (LIST,), "sorted({a.items})", "{a.size}", when=f"{{a.size}} < {_SHORT}", holds=_SCALARS
    )._replace(raises=True),
    _rearranged(List, LIST, "sorted({a})")._replace(
        when=f"({{a}}.bulk[0] if {{a}}.bulk else len({{a}})) < {_SHORT}", raises=True
    ),
]


def _parts(items: list[Value], separator: Value) -> list[list[Value]]:
    part: list[Value] = []
    parts = [part]
    for item in items:
        if item == separator:
            parts.append(part := [])
        else:
            part.append(item)
    return parts


SPLIT = [
    _listed((TEXT, TEXT), STRINGS, "{a}.split({b})", "{a.length} + 1")._replace(raises=True),
    _derived(
        (LIST, SCALAR), "{parts}({a.items}, {b})", "{a.size} + 1", lambda a, b: a, holds=_SCALARS
    )._replace(uses={"parts": _parts}),
]
_SUM = Form((SEQUENCE,), "sum({a.items})", ANY_INTEGER | FLOAT, within=INTEGER, raises=True)
_JOIN = Form((SEQUENCE,), "''.join({a.items})", TEXT, when="{a.items}")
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
    Form((SEQUENCE,), "sum({a.items})", integers(0, COUNTABLE**2), holds=_COUNTERS),
    _SUM._replace(holds=_NUMBERS),
    _JOIN._replace(holds=STRINGS, size="{a.size}"),
    _derived(
        (SEQUENCE,),
        "[x for row in {a.items} for x in row]",
        "{a.size}",
        lambda a: a.inner.inner,
        when="{a.items}",
        holds=Elements(LIST),
    ),
    _SUM._replace(when="not {a}.bulk"),
]
RANGE_BELOW, RANGE_TO = (
    [
        Form(
            (COUNTER,),
            f"[*range({n})]",
            LIST,
            size=n,
            lists=lambda a: Elements(integers(0, a.kind.high)),
        )
    ]
    for n in ("{a}", "{a} + 1")
)
_FIRST_PRIMES = list(filter(is_prime, range(300)))
PRIMES = [
    _listed((COUNTER,), Elements(integers(2, 300)), "{primes}[:{a}]", "{a}")._replace(
        when=f"{{a}} <= {len(_FIRST_PRIMES)}", uses={"primes": _FIRST_PRIMES}
    )
]
_ORDERS = _derived(
    (LIST,),
    "[*dict.fromkeys({orders}({a.items}))]",
    "{factorial}(len({a.items})) * ({a.size} + 1)",
    lambda a: Elements(TUPLE, a.inner),
    "len({a.items}) <= 6",
    Elements(INTEGER | TEXT, are_long=True),
)
PERMUTATIONS = [_ORDERS._replace(uses={"orders": permutations, "factorial": math.factorial})]


def _on_pairs(code: str, size: str, lists: Callable[..., Elements], holds: Elements) -> Form:
    """`code` says what becomes of each element `x` and the next, `y`."""
    each = f"[{code} for x, y in {{pairwise}}({{a.items}})]"
    form = _derived((SEQUENCE,), each, size, lists, holds=holds)
    return form._replace(uses={"pairwise": pairwise})


PAIRS = [_on_pairs("[x, y]", "3 * {a.size}", lambda a: Elements(LIST, a.inner), ANY_ELEMENTS)]
PAIR_SUMS = [
    _on_pairs("x + y", "{a.size}", lambda a: _COUNTERS, _COUNTERS)._replace(
        when=f"sum({{a.items}}) < {2**63}"
    ),
    _on_pairs(
        "x + y", "{a.size}", lambda a: Elements(kinds.sum_of(a.inner.kind, a.inner.kind)), _NUMBERS
    ),
    _on_pairs("x + y", "2 * {a.size}", lambda a: STRINGS, STRINGS),
]
TO_INTEGER = [
    *rounding(round),
    Form(
        (TEXT,),
        "{digits}[{a}]",
        integers(0, 9),
        characters=True,
        raises=True,
        uses={"digits": {str(n): n for n in range(10)}},
    ),
    _SUM._replace(takes=(LIST,), holds=Elements(INTEGER)),
    Form((TEXT,), "int({a})", INTEGER, when="len({a}) <= 150", raises=True),
]
TO_STRING = [Form((NUMBER,), "{a.text}", TEXT, size="{a.length}"), ITSELF[0]]
TO_LIST = [
    Form((NUMBER,), "[{a}]", LIST, size="1", lists=lambda a: a),
    _listed((TEXT,), CHARACTERS, "[*{a}]", "{a.length}"),
    Form((LIST,), "{a}", LIST),
    _derived((TUPLE,), "[*{a.items}]", "{a.size}"),
    _rearranged(List, SEQUENCE, "{a}"),
]
TO_TUPLE = [
    Form((NUMBER,), "({a},)", TUPLE, size="1", lists=lambda a: a),
    Form((TEXT,), "tuple({a})", TUPLE, size="{a.length}", lists=CHARACTERS),
    _derived((SEQUENCE,), "tuple({a.items})", "{a.size}", gives=TUPLE),
    _rearranged(Tuple, SEQUENCE, "{a}"),
]
_PRINT_SEQUENCE = printing('f"{{{a.items}}}\\n"', SEQUENCE)._replace(when="{a.size} < 500")
PRINT = [
    *map(printing_a_line, (NUMBER, SCALAR)),
    _PRINT_SEQUENCE._replace(holds=_NUMBERS),
    # With no double quote in Python's text, no string has a quote of either kind in it.
    _PRINT_SEQUENCE._replace(
        code="""line.replace("'", '"')""",
        when="""{a.size} < 500 and '"' not in (line := f"{{{a.items}}}\\n")""",
        holds=ANY_ELEMENTS,
    ),
]


def packing(made: type, count: int) -> list[Form]:
    """Takes that many values, and then their count."""
    letters, takes = OPERAND_NAMES[:count], (*[SCALAR | SEQUENCE] * count, integers(count, count))
    items = "".join(f"{{{letter}.items}}, " for letter in letters)
    size = "".join(f"{{{letter}.size}} + " for letter in letters) + str(count)
    code = f"[{items}]" if made is List else f"({items})"
    return [Form(takes, code, _CLASSES[made], size=size, lists=_packed)]


def _packed(*operands: Elements) -> Elements:
    return reduce(or_, operands[:-1], NO_ELEMENTS)


def unpacking(count: int) -> Form:
    """Gives each element of a string or sequence of that length."""
    form = None
    for index in reversed(range(count)):
        form = Form((TEXT | SEQUENCE,), f"{{a.items}}[{index}]", ANY, second=form, picks=True)
    assert form
    return form._replace(when=f"len({{a.items}}) == {count}")
