"""Printing and reading."""

from collections.abc import Sequence
from itertools import takewhile
from typing import NoReturn

from esokernel.engine.errors import OutOfRange
from esokernel.engine.forms import printing, reading_a_character, reading_a_line
from esokernel.engine.input import Input
from esokernel.engine.instructions import Group
from esokernel.engine.machine import Machine
from esokernel.engine.values import ITEMS_AT_ONCE, Value
from esokernel.languages.staxromana.numerals import LARGEST, NUMERAL, listed, to_numeral

io = Group("Input and output", "io")
_CHARACTERS = tuple(map(chr, range(LARGEST + 1)))  # a look-up costs less than a call


@io(
    "#", "print", "a --", ("XLII #", "", "XLII\n"), access="effect",
    fast=[printing("{to_numeral}({a}) + '\\n'", NUMERAL, to_numeral=to_numeral)],
)  # fmt: skip
def print_numeral(machine: Machine, a: int) -> None:
    """Pop a value, and print its numeral on a line."""
    machine.write(to_numeral(a) + "\n")


@io("~", "print all", "… --", ("I II ~", "", "[I,II]\n"), access="stack", side_effects=True)
def print_all(machine: Machine) -> None:
    """Print the whole stack, bottom first, and empty it."""
    machine.write(listed(machine.stack) + "\n")
    machine.stack.clear()


@io(
    "'", "print character", "a --", ("LXV '", "", "A"), access="effect",
    fast=[printing("{characters}[{a}]", NUMERAL, characters=_CHARACTERS)],
)  # fmt: skip
def print_character(machine: Machine, a: int) -> None:
    """Pop a value, and print the character with that code point."""
    machine.write(chr(a))


@io('"', "print text", "… --", ('LXXII CV "', "", "Hi"), access="stack", side_effects=True)
def print_text(machine: Machine) -> None:
    """Print the whole stack as characters, bottom first, and empty it."""
    if len(machine.stack) > ITEMS_AT_ONCE:
        machine.write_pieces(map(chr, machine.stack))
    elif machine.stack:
        machine.write("".join(map(chr, machine.stack)))
    machine.stack.clear()


def _refuse(code: int) -> NoReturn:
    hint = f"Only characters up to U+{LARGEST:04X} can be read."
    raise OutOfRange(f"read U+{code:04X}, which has no numeral", hint=hint)


def _code_points(text: str, input: Input) -> Sequence[int]:
    """Those before the first that has no numeral, which is refused once it is the next to read."""
    if text.isascii():
        return text.encode()
    return list(takewhile(LARGEST.__ge__, map(ord, text))) or _refuse(ord(text[0]))


@io(
    ",", "read character", "-- c", (",", "LXV", "", "A"), access="effect",
    fast=[reading_a_character(_code_points, NUMERAL)],
)  # fmt: skip
def read_character(machine: Machine) -> Value:
    """Read one character, and push its code point."""
    return machine.input.read_character(_code_points)


def _lines_of_code_points(lines: list[str], input: Input) -> list[Sequence[int]]:
    """As `_code_points`: it stops before a line that would be refused."""
    if (text := "\n".join(lines)).isascii():
        return [*text.encode().split(b"\n")]
    fitting = takewhile(lambda line: ord(max(line, default="\0")) <= LARGEST, lines)
    codes: list[Sequence[int]] = [list(map(ord, line)) for line in fitting]
    return codes or _refuse(next(filter(LARGEST.__lt__, map(ord, lines[0]))))


@io(
    "@", "read line", "-- c…", ("@", "LXXII CV", "", "Hi"), access="stack", side_effects=True,
    reach=0, fast=[reading_a_line(_lines_of_code_points)._replace(spreads=True)],
)  # fmt: skip
def read_line(machine: Machine) -> None:
    """Read the rest of a line, and push the code point of each character."""
    machine.push_all(machine.input.read_line(_lines_of_code_points))
