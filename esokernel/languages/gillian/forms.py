"""What the compiler writes in the place of a call. A test holds each form to its function."""

from esokernel.engine.forms import Form
from esokernel.engine.kinds import COUNTER, FLOAT, RANGE, TEXT, Kind
from esokernel.engine.values import LIST, STRINGS, Elements
from esokernel.languages.gillian.broadcasting import SHORTEST_VECTOR

_NUMBERS = Elements(FLOAT)
_ROWS = Elements(LIST, _NUMBERS)
_SHORT = 10_000  # items


def _is_count(number: str) -> str:
    """It is neither NaN nor infinite. No number is negative."""
    return f"{number} < 1e15"


def _on_each(takes: tuple[Kind, ...], operand: str, code: str) -> list[Form]:
    """`code` says what becomes of each number `x` in the operand of that letter."""
    items, size = f"{{{operand}.items}}", f"{{{operand}.size}}"
    flat = Form(
        takes, f"[{code} for x in {items}]", LIST, size=size, holds=_NUMBERS, lists=_NUMBERS,
        when=f"{size} < {SHORTEST_VECTOR}",
    )  # fmt: skip
    rows = f"[[{code} for x in row] for row in {items}]"
    return [
        flat,
        flat._replace(takes=tuple(RANGE if kind == LIST else kind for kind in takes)),
        flat._replace(code=rows, when=f"{size} < {_SHORT}", holds=_ROWS, lists=_ROWS),
    ]


def operator(sign: str) -> list[Form]:
    size = "{a.size} * {b.size}"
    every_pair = Form(
        (LIST, LIST), f"[x {sign} y for y in {{b.items}} for x in {{a.items}}]", LIST, size=size,
        when=f"{size} < {SHORTEST_VECTOR}", holds=_NUMBERS, lists=_NUMBERS,
    )  # fmt: skip
    with_floats = every_pair.code.replace("{b.items}", "map(float, {b})")
    return [
        Form((FLOAT, FLOAT), f"{{a}} {sign} {{b}}", FLOAT),
        *_on_each((LIST, FLOAT), "a", f"x {sign} {{b}}"),
        *_on_each((FLOAT, LIST), "b", f"{{a}} {sign} x"),
        *(
            every_pair._replace(takes=takes)
            for takes in ((LIST, LIST), (LIST, RANGE), (RANGE, LIST))
        ),
        every_pair._replace(takes=(RANGE, RANGE), code=with_floats),
    ]


def with_constant(sign: str, number: int) -> list[Form]:
    changes_nothing = (sign, number) == ("*", 1)
    return [
        Form((FLOAT,), "{a}" if changes_nothing else f"{{a}} {sign} {number}.0", FLOAT),
        *_on_each((LIST,), "a", f"x {sign} {number}.0"),
    ]


def _repetition(takes: tuple[Kind, ...], text: str, times: str) -> Form:
    """The two are the letters of the operands."""
    code, size = f"{{{text}}} * {{{times}.whole}}", f"{{{text}.length}} * {{{times}.whole}}"
    return Form(takes, code, TEXT, size=size, when=_is_count(f"{{{times}}}"))


def scaling(factor: int) -> list[Form]:
    repeated = Form((TEXT,), f"{{a}} * {factor}", TEXT, size=f"{{a.length}} * {factor}")
    return [*with_constant("*", factor), repeated]


MULTIPLY = [
    _repetition((TEXT, FLOAT), "a", "b"),
    _repetition((FLOAT, TEXT), "b", "a"),
    Form(
        (LIST, FLOAT), "[x * {b.whole} for x in {a.items}]", LIST, holds=STRINGS, lists=STRINGS,
        size="{a.size} * ({b.whole} + 1)", when=_is_count("{b}"),
    ),
    *operator("*"),
]  # fmt: skip


def range_of(length: str) -> list[Form]:
    return [Form((FLOAT,), f"range({length})", RANGE, size=length, when=_is_count("{a}"))]


_COPIES = Form(
    (FLOAT | TEXT, FLOAT), "[{a.items}] * {b.whole}", LIST, when=_is_count("{b}"),
    size="({a.size} + 1) * {b.whole}", lists=lambda a, n: a,
)  # fmt: skip
COPIES = [
    _COPIES,
    # Measuring a plain list copies each of its rows, where the function shares them.
    _COPIES._replace(takes=(LIST, FLOAT), when=f"({{a.size}} + 1) * {{b}} < {_SHORT}"),
]
ROUNDS = [
    Form((FLOAT,), "range({a.whole})", RANGE, when=_is_count("{a}")),
    *(Form((kind,), "{a}", kind) for kind in (RANGE, LIST)),
]
UNCHANGED = [Form((kind,), "{a}", kind) for kind in (FLOAT, TEXT | LIST | RANGE)]
AS_VALUE = [Form((COUNTER,), "{a} + 0.0", FLOAT), *UNCHANGED]
