"""Where the result of a case first differs from what it expects, and that difference in words."""

import re
from collections import deque
from collections.abc import Sequence
from itertools import islice, takewhile, zip_longest
from operator import eq
from typing import NamedTuple

from esokernel.engine.errors import counted
from esokernel.engine.language import Language
from esokernel.engine.source import line_and_column, printable
from esokernel.engine.values import Value
from esokernel.state import State

ROOM = 30  # for one value
VALUES_AROUND = 4
MOST_REORDERED = 12


class Excerpt(NamedTuple):
    """A text, cut in three where it differs from another."""

    before: str
    marked: str
    after: str


class Mismatch(NamedTuple):
    words: str
    expected: Excerpt
    came: Excerpt
    # The value to blame, if there is one: by its index in the stack that was left, or its name.
    left: int | str | None = None
    printed: int | None = None  # or by the offset in the output of a character that it gave


def same_value(language: Language, a: Value, b: Value) -> bool:
    alike = language.interchangeable
    return bool(alike and alike(a, b)) or language.writes_alike(a, b)


def same_values(language: Language, a: Sequence[Value], b: Sequence[Value]) -> bool:
    return len(a) == len(b) == _values_alike(language, a, b)


def _values_alike(language: Language, a: Sequence[Value], b: Sequence[Value]) -> int:
    """How many agree, from the first on."""
    return sum(takewhile(bool, (same_value(language, *pair) for pair in zip(a, b, strict=False))))


def _number_of(count: int, noun: str) -> str:
    return f"one {noun}" if count == 1 else counted(count, noun)


def state_mismatch(language: Language, wanted: State, came: State) -> Mismatch | None:
    """The stacks must agree, and so must each name that is wanted. Other names are free."""
    if mismatch := _values_mismatch(language, wanted.stack, came.stack, "the stack"):
        return mismatch
    for name, value in wanted.variables.items():
        ours = came.variables.get(name)
        if value is not None and ours is None:
            return _missing(name, _excerpt(language, value), f"the variable {name} has no value")
        if value is not None and not same_value(language, value, ours):
            texts = _told_apart(language, value, ours)
            words = f"the variable {name} {_is_not(language, value, ours, texts)}"
            return _named(name, Mismatch(words, *texts, left=name))
    for name, array in wanted.arrays.items():
        if name not in came.arrays:
            return _missing(name, _list(language, array, 0), f"there is no array {name}")
        if mismatch := _values_mismatch(language, array, came.arrays[name], f"the array {name}"):
            return _named(name, mismatch._replace(left=None))
    return None


def _missing(name: str, expected: Excerpt, words: str) -> Mismatch:
    marked = Excerpt("", f"{name} = {''.join(expected)}", "")
    return Mismatch(words, marked, Excerpt("", "", ""))


def _named(name: str, mismatch: Mismatch) -> Mismatch:
    expected, came = (e._replace(before=f"{name} = {e.before}") for e in mismatch[1:3])
    return mismatch._replace(expected=expected, came=came)


def _values_mismatch(
    language: Language, wanted: Sequence[Value], came: Sequence[Value], holder: str
) -> Mismatch | None:
    index, surplus = _values_alike(language, wanted, came), len(came) - len(wanted)
    if index == len(wanted) == len(came):
        return None
    if surplus:
        words = f"{holder} has {_number_of(abs(surplus), 'value')} too "
        words += "many" if surplus > 0 else "few"
        shorter, longer = sorted((wanted, came), key=len)
        if same_values(language, shorter[index:], longer[index + abs(surplus) :]):
            expected = _list(language, wanted, index, -surplus)
            left = index if surplus > 0 else None
            return Mismatch(words, expected, _list(language, came, index, surplus), left)
    texts = _told_apart(language, wanted[index], came[index])
    wrong = _is_not(language, wanted[index], came[index], texts)
    if surplus:
        words += f", and one {wrong}"
    elif _is_reordering(language, wanted[index:], came[index:]):
        words = f"{holder} has the right values, in another order"
    else:
        place = "the last value" if index == len(came) - 1 else f"value {index + 1:,}"
        words = f"{place} of {holder} {wrong}"
        if holder == "the stack":
            depth = len(came) - index
            words = f"{'the top value' if depth == 1 else f'value {depth:,} from the top'} {wrong}"
    expected = _list(language, wanted, index, 1, texts[0])
    return Mismatch(words, expected, _list(language, came, index, 1, texts[1]), index)


def _is_reordering(language: Language, wanted: Sequence[Value], came: Sequence[Value]) -> bool:
    if len(came) > MOST_REORDERED:
        return False
    rest = list(came)
    for value in wanted:
        matches = (i for i, other in enumerate(rest) if same_value(language, value, other))
        if (index := next(matches, None)) is None:
            return False
        del rest[index]
    return True


def _is_not(language: Language, wanted: Value, came: Value, texts: Sequence[Excerpt]) -> str:
    if any(text.before or text.after for text in texts):
        return "differs where it is marked"
    theirs, ours = (text.marked for text in texts)
    if language.type_name(wanted) == language.type_name(came):
        return f"is {ours}, not {theirs}"
    return (
        f"is the {language.type_name(came)} {ours}, not the {language.type_name(wanted)} {theirs}"
    )


def _excerpt(language: Language, value: Value) -> Excerpt:
    return Excerpt("", printable(language.show(value, ROOM)), "")


def _told_apart(language: Language, a: Value, b: Value) -> tuple[Excerpt, Excerpt]:
    """Both as they are written. Long ones are cut to the part round their first difference."""
    whole = _excerpt(language, a), _excerpt(language, b)
    if not any(text.marked.endswith("…") for text in whole):
        return whole
    pairs = zip_longest(language.characters(a), language.characters(b), fillvalue="")
    alike: deque[str] = deque(maxlen=ROOM // 2)
    while (pair := next(pairs))[0] == pair[1]:
        alike.append(pair[0])
    before = "…" * (len(alike) == alike.maxlen) + "".join(alike)
    ends = ("".join(end) for end in zip(pair, *islice(pairs, ROOM // 2), strict=True))
    x, y = (printable(before + end + "…" * (len(end) > ROOM // 2)) for end in ends)
    return _cut_at(x, len(before)), _cut_at(y, len(before))


def _list(
    language: Language,
    values: Sequence[Value],
    index: int,
    count: int = 0,
    marked: Excerpt | None = None,
) -> Excerpt:
    """The values near `index`, with `count` of them marked from there on."""

    def shown(start: int, end: int) -> list[str]:
        return [_excerpt(language, value).marked for value in values[max(start, 0) : end]]

    end = index + min(max(count, 0), VALUES_AROUND)
    below = ["…"] * (index > VALUES_AROUND) + shown(index - VALUES_AROUND, index)
    above = shown(end, end + VALUES_AROUND) + ["…"] * (len(values) > end + VALUES_AROUND)
    if end == index:
        return Excerpt(f"[{', '.join(below + above)}]", "", "")
    before, inside, after = marked or Excerpt("", ", ".join(shown(index, end)), "")
    return Excerpt("[" + ", ".join([*below, before]), inside, ", ".join([after, *above]) + "]")


def _cut_at(text: str, offset: int) -> Excerpt:
    """Marks the rest of the word there, or else one character."""
    marked = re.compile(r"\w*[^\W_]|.|", re.DOTALL).findall(text[offset : offset + ROOM])[0]
    return Excerpt(text[:offset], marked, text[offset + len(marked) :])


def output_mismatch(language: Language, expected: str, came: str, own: int) -> Mismatch | None:
    """The code printed `own` characters itself. Any after those are the closing report."""
    if came == expected:
        return None
    offset = sum(takewhile(bool, map(eq, expected, came)))
    printed, report = came[:own].rstrip(), came[own:].strip()
    printer = _printer(language)
    found = Mismatch("", _cut_at(expected, offset), _cut_at(came, offset))
    if printer and expected and not own:
        aside = f". {language.title} added what came, as the program ended" if report else ""
        words = f"nothing was printed: `{printer}` prints{aside}"
        return Mismatch(words, Excerpt("", expected, ""), Excerpt("", came, ""))
    if printer and report and printed == expected:
        words = f"the code prints what it should, but {language.title} adds more as it ends"
        return Mismatch(words, found.expected, Excerpt(printed, came[len(printed) :], ""), left=0)
    # With a line too many, the value to blame is the one on that line.
    blamed = len(came) - len(came[offset:].lstrip()) if offset == len(expected) else offset
    words = _output_words(expected, came, offset)
    return found._replace(words=words, printed=blamed if offset < len(came) else None)


def _output_words(expected: str, came: str, offset: int) -> str:
    place = "line {:,}, column {:,} of the output".format(*line_and_column(came, offset))
    shorter, longer = sorted((expected, came), key=len)
    if not came:
        return "nothing was printed"
    if not expected:
        return "nothing should be printed"
    if offset == len(shorter) and longer[offset] == "\n":
        lines = _number_of(longer.count("\n", offset), "line")
        if came is shorter:
            return f"the output has {lines} too few"
        return f"the output has {'at least ' * came.endswith('…')}{lines} too many"
    if "".join(came.split()) == "".join(expected.split()):
        return f"only spaces or line breaks differ, first at {place}"
    if came.casefold() == expected.casefold():
        return f"only capitals differ, first at {place}"
    if len(longer) <= ROOM and (came + expected).isprintable():
        return f"the output is {came}, not {expected}"
    if offset == len(shorter):
        return f"the output {'stops too soon' if came is shorter else 'goes on too long'}"
    return f"the first difference is at {place}"


def _printer(language: Language) -> str | None:
    """The instruction that prints one value, going by the definitions' examples."""
    printing = [it for it in language.dialects["manual"].values() if it.example.prints]
    best = min(printing, key=lambda it: (it.style != "io", it.operands != 1), default=None)
    return best.glyph if best else None
