"""What the compiler writes in the place of a call. A test holds each form to its function."""

from esokernel.engine.instructions import Form
from esokernel.engine.kinds import COUNTER, FLOAT, RANGE, TEXT, Kind
from esokernel.engine.values import LIST, STRINGS, Elements
from esokernel.languages.gillian.broadcasting import SHORTEST_VECTOR

_NUMBERS = Elements(FLOAT)


def _is_count(number: str) -> str:
    """It is neither NaN nor infinite. No number is negative."""
    return f"{number} < 1e15"


def _on_each(takes: tuple[Kind, ...], items: str, code: str) -> Form:
    """`code` says what becomes of each `x`. It raises if one is not a number."""
    return Form(
        takes, f"[{code} for x in {items}]", LIST, raises=True, size=f"len({items})",
        when=f"len({items}) < {SHORTEST_VECTOR}", lists=_NUMBERS,
    )  # fmt: skip


def operator(sign: str) -> list[Form]:
    return [
        Form((FLOAT, FLOAT), f"{{a}} {sign} {{b}}", FLOAT),
        _on_each((LIST | RANGE, FLOAT), "{a.items}", f"x {sign} {{b}}"),
        _on_each((FLOAT, LIST | RANGE), "{b.items}", f"{{a}} {sign} x"),
    ]


def with_constant(sign: str, number: int) -> list[Form]:
    changes_nothing = (sign, number) == ("*", 1)
    return [
        Form((FLOAT,), "{a}" if changes_nothing else f"{{a}} {sign} {number}.0", FLOAT),
        _on_each((LIST | RANGE,), "{a.items}", f"x {sign} {number}.0"),
    ]


def _repetition(takes: tuple[Kind, ...], text: str, times: str) -> Form:
    """The two are the letters of the operands."""
    code, size = f"{{{text}}} * {{{times}.whole}}", f"{{{text}.length}} * {{{times}.whole}}"
    return Form(takes, code, TEXT, size=size, when=_is_count(f"{{{times}}}"))


def scaling(factor: int) -> list[Form]:
    repeated = Form((TEXT,), f"{{a}} * {factor}", TEXT, size=f"len({{a}}) * {factor}")
    return [*with_constant("*", factor), repeated]


MULTIPLY = [
    _repetition((TEXT, FLOAT), "a", "b"),
    _repetition((FLOAT, TEXT), "b", "a"),
    Form(
        (LIST, FLOAT), "[x * {b.whole} for x in {a.items}]", LIST, holds=STRINGS, lists=STRINGS,
        size="sum(map(len, {a.items})) * {b.whole} + len({a.items})", when=_is_count("{b}"),
    ),
    *operator("*"),
]  # fmt: skip


def range_of(length: str) -> list[Form]:
    return [Form((FLOAT,), f"range({length})", RANGE, size=length, when=_is_count("{a}"))]


_COPIES = Form((FLOAT, FLOAT), "[{a}] * {b.whole}", LIST, when=_is_count("{b}"))
COPIES = [
    _COPIES._replace(size="{b.whole}", lists=_NUMBERS),
    _COPIES._replace(takes=(TEXT, FLOAT), size="(len({a}) or 1) * {b.whole}", lists=STRINGS),
]
ROUNDS = [
    Form((FLOAT,), "range({a.whole})", RANGE, when=_is_count("{a}")),
    *(Form((kind,), "{a}", kind) for kind in (RANGE, LIST)),
]
UNCHANGED = [Form((kind,), "{a}", kind) for kind in (FLOAT, TEXT | LIST | RANGE)]
AS_VALUE = [Form((COUNTER,), "{a} + 0.0", FLOAT), *UNCHANGED]
