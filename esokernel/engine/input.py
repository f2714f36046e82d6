"""A program's input: the lines at hand, and a way to ask for more."""

from collections.abc import Callable, Iterable
from copy import copy
from itertools import repeat
from typing import Any, NamedTuple, TypeAlias

from esokernel.engine.errors import EndOfInput
from esokernel.engine.limits import budget

# Takes a prompt. Gives text with its line ending, or None at the end of the input.
Ask: TypeAlias = Callable[[str], str | None]
# Gives a value for each of some lines of an input. It may be shown lines that are never read.
Parse: TypeAlias = Callable[[list[str], "Input"], list[Any]]
Test: TypeAlias = Callable[[list[str]], bool]

LINES_AT_ONCE = 256


def split_lines(text: str) -> list[str]:
    """Each line keeps its newline, which a program may read as a character."""
    lines = text.splitlines(keepends=True)
    if len(lines) <= text.count("\n") + (not text.endswith("\n")):
        return lines
    *lines, last = text.split("\n")  # `splitlines` has cut at a form feed, or the like
    return [line + "\n" for line in lines] + ([last] if last else [])


def without_ending(line: str) -> str:
    return line[:-1].removesuffix("\r") if line.endswith("\n") else line


def _without_endings(lines: list[str]) -> list[str]:
    if "\r" in "".join(lines):
        return list(map(without_ending, lines))
    return list(map(str.removesuffix, lines, repeat("\n")))


def _as_text(lines: list[str], input: "Input") -> list[str]:
    return lines


class Bookmark(NamedTuple):
    """How far an input had got. It shares the list of lines, which only ever grows."""

    input: "Input"
    lines: int


class Input:
    """`interactive` says that a person answers, who is never asked for more than is needed."""

    def __init__(
        self, lines: Iterable[str] = (), ask: Ask | None = None, interactive: bool = True
    ) -> None:
        self._lines = list(lines)
        self._ask = ask
        self._interactive = interactive
        self._row = self._column = 0
        self._may_ask_for_rest = not self._lines
        self._seen = 0
        self._passed: dict[Test, int | None] = {}  # how many lines, or None if one failed
        # What `_parse` made of the lines that end before `_parsed_until`. It is never changed.
        self._parsed: list[Any] = []
        self._parse: Parse = _as_text
        self._parsed_until = 0

    def read_line(self, parse: Parse = _as_text) -> Any:
        """The rest of the line. Lines at hand are parsed ahead, many at once, which is quicker."""
        row = self._row
        if self._column:
            rest = without_ending(self._lines[row][self._column :])
            self._row, self._column = row + 1, 0
            return parse([rest], self)[0]
        if row >= self._parsed_until or parse is not self._parse:
            self._need("Enter a line: ")
            self._parsed = parse(_without_endings(self._lines[row : row + LINES_AT_ONCE]), self)
            self._parse, self._parsed_until = parse, row + len(self._parsed)
        self._row = row + 1
        return self._parsed[row - self._parsed_until]

    def read_character(self) -> str:
        if self._row == len(self._lines):
            self._need("Enter a character (the rest of the line is kept): ")
        line, column = self._lines[self._row], self._column
        if column + 1 < len(line):
            self._column = column + 1
        else:
            self._row, self._column = self._row + 1, 0
        return line[column]

    def peek_rest(self) -> list[str]:
        """The lines not yet read. They count as read once the run is over."""
        self._take_all()
        if self._may_ask_for_rest and self._row == len(self._lines):
            self._take("Enter the input: ")
        self._may_ask_for_rest = False
        self._seen = len(self._lines)
        return _without_endings(self._from(self._row))

    def every_line(self, test: Test) -> bool:
        """Whether the whole input passes a test of several lines, those already read included."""
        self._take_all()
        row = self._passed.get(test, 0)
        while row is not None and (lines := self._lines[row : row + LINES_AT_ONCE]):
            row = self._passed[test] = row + len(lines) if test(lines) else None
        return row is not None

    def upcoming(self, count: int) -> list[str]:
        """Up to `count` of the lines at hand, without reading them."""
        lines = self._lines[self._row : self._row + count]
        return [lines[0][self._column :], *lines[1:]] if lines else []

    def unread(self) -> tuple[str, ...]:
        return tuple(self._from(max(self._row, self._seen)))

    def bookmark(self) -> Bookmark:
        return Bookmark(self._twin(), len(self._lines))

    @staticmethod
    def reopened(bookmark: Bookmark, ask: Ask) -> "Input":
        """An input that goes on from the bookmark, and turns to `ask` for what came later."""
        twin = bookmark.input._twin()
        twin._lines, twin._ask = twin._lines[: bookmark.lines], ask if twin._ask else None
        return twin

    def _twin(self) -> "Input":
        twin = copy(self)
        twin._passed = dict(self._passed)
        return twin

    def _from(self, row: int) -> list[str]:
        lines = self._lines[row:]
        if row == self._row and self._column:
            lines[0] = lines[0][self._column :]
        return lines

    def _need(self, prompt: str) -> None:
        if self._row == len(self._lines) and not self._take(prompt):
            raise EndOfInput("reached the end of the input")

    def _take_all(self) -> None:
        while not self._interactive and self._take(""):
            pass

    def _take(self, prompt: str) -> bool:
        text = self._ask(prompt) if self._ask else None
        if not text:
            self._ask = None
            return False
        budget().charge(len(text) + 64)
        self._lines += split_lines(text)
        return True
