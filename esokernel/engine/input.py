"""A program's input: the lines at hand, and a way to ask for more."""

import re
from collections.abc import Callable, Iterable
from copy import copy
from typing import NamedTuple, TypeAlias

from esokernel.engine.errors import EndOfInput
from esokernel.engine.limits import budget

# Takes a prompt. Gives text with its line ending, or None at the end of the input.
Ask: TypeAlias = Callable[[str], str | None]


def split_lines(text: str) -> list[str]:
    """Each line keeps its newline, which a program may read as a character."""
    return re.findall(r"[^\n]*\n|[^\n]+", text)


def without_ending(line: str) -> str:
    return line[:-1].removesuffix("\r") if line.endswith("\n") else line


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
        self._passed: dict[Callable[[str], bool], int] = {}

    def read_line(self) -> str:
        self._need("Enter a line: ")
        line = self._lines[self._row][self._column :]
        self._row, self._column = self._row + 1, 0
        return without_ending(line)

    def read_character(self) -> str:
        self._need("Enter a character (the rest of the line is kept): ")
        line = self._lines[self._row]
        character = line[self._column]
        self._column += 1
        if self._column == len(line):
            self._row, self._column = self._row + 1, 0
        return character

    def peek_rest(self) -> list[str]:
        """The lines not yet read. They count as read once the run is over."""
        self._take_all()
        if self._may_ask_for_rest and self._row == len(self._lines):
            self._take("Enter the input: ")
        self._may_ask_for_rest = False
        self._seen = len(self._lines)
        return [without_ending(line) for line in self._from(self._row)]

    def every_line(self, test: Callable[[str], bool]) -> bool:
        """Whether all of the input passes a test, the part already read included."""
        self._take_all()
        row = self._passed.get(test, 0)
        while row < len(self._lines) and test(self._lines[row]):
            row += 1
        self._passed[test] = row
        return row == len(self._lines)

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
