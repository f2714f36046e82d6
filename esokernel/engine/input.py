"""A program's input: the text at hand, and a way to ask for more."""

import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from functools import partial
from itertools import chain
from operator import length_hint
from typing import Any, NamedTuple, TypeAlias

from esokernel.engine.errors import EndOfInput
from esokernel.engine.limits import budget

# Takes a prompt. Gives text with its line ending, or None at the end of the input.
Ask: TypeAlias = Callable[[str], str | None]
# Takes a list of lines, or a string of characters, some of which may never be read. Gives a value
# for each, though it may stop short after the first.
Parse: TypeAlias = Callable[[Any, "Input"], Sequence[Any]]
LineTest: TypeAlias = Callable[[list[str]], bool]

MOST_READ_AHEAD = 16_384  # characters
ENOUGH_LINES = 300  # the values of twice as many would start the garbage collector
_EMPTY: Iterator[Any] = iter(())


def split_lines(text: str) -> list[str]:
    """Each line keeps its newline, which a program may read as a character."""
    lines = text.splitlines(keepends=True)
    if len(lines) <= text.count("\n") + (not text.endswith("\n")):
        return lines
    *lines, last = text.split("\n")  # `splitlines` has cut at a form feed, or the like
    return [line + "\n" for line in lines] + ([last] if last else [])


def _joined(texts: Iterable[str]) -> Iterator[str]:
    """As few texts as hold the same lines. However they came, those end in a bare newline."""
    parts = []
    for text in (*texts, ""):
        parts.append(text)
        if not text.endswith("\n"):
            if whole := "".join(parts):
                yield re.sub(r"(?<!\r)\r++\n", "\n", whole) if "\r" in whole else whole
            parts.clear()


def _lines_from(text: str, start: int, length: int) -> tuple[list[str], int]:
    """The lines that begin within `length` characters of `start`, and where the next does."""
    end = text.find("\n", start + length)
    if end < 0:
        end = len(text) - text.endswith("\n")
    return text[start:end].split("\n"), end + 1


def _as_lines(lines: list[str], input: "Input") -> list[str]:
    return lines


def _as_characters(text: str, input: "Input") -> str:
    return text


class Bookmark(NamedTuple):
    """How far an input had got. It shares the list of texts, which only ever grows."""

    input: "Input"
    texts: int


class Input:
    """Each of `texts` is one line or several.

    `interactive` says that a person answers, who is never asked for more than is needed.
    """

    def __init__(
        self, texts: Iterable[str] = (), ask: Ask | None = None, interactive: bool = True
    ) -> None:
        # Sentences for the user, on where typing the input did not act as giving it all at once.
        self.notes: list[str] = []
        self._texts = list(_joined(texts))
        self._ask = ask
        self._interactive = interactive
        self._may_ask_for_rest = not self._texts
        self._seen = 0  # texts
        self._passed: dict[LineTest, int | None] = {}  # how many texts, or None if one failed
        # Text at hand is parsed ahead, much at once, and its values wait in a queue.
        self._row = self._column = 0  # which text, and where in it the parsing has got to
        self._parse: Parse | None = None
        self._queue = _EMPTY
        self._parsed: Sequence[str] = ()  # the lines or characters that it was filled from
        self._stride = 0

    def queue(self, parse: Parse) -> Iterator[Any]:
        """Until this runs out, taking from it is the same as reading with `parse`."""
        return self._queue if parse == self._parse else _EMPTY

    def read_line(self, parse: Parse = _as_lines) -> Any:
        """The rest of the line."""
        for value in self.queue(parse):
            return value
        text = self._turn_to(parse, "Enter a line: ")
        lines, end = _lines_from(text, self._column, self._stride)
        return self._fill(parse(lines, self), lines, end)

    def read_character(self, parse: Parse = _as_characters) -> Any:
        for value in self.queue(parse):
            return value
        text = self._turn_to(parse, "Enter a character (the rest of the line is kept): ")
        characters = text[self._column : self._column + self._stride + 1]
        return self._fill(parse(characters, self), characters, self._column + len(characters))

    def peek_rest(self) -> list[str]:
        """The lines not yet read. They count as read once the run is over."""
        self._take_all()
        if self._may_ask_for_rest and not self._rest():
            self._take("Enter the input: ")
        self._may_ask_for_rest = False
        self._seen = len(self._texts)
        return list(chain(*(_lines_from(text, 0, len(text))[0] for text in self._rest())))

    def every_line(self, test: LineTest, note: str = "") -> bool:
        """Whether the whole input passes a test of several lines, those already read included.

        The user is given the `note` if a line that they type overturns an earlier answer.
        """
        self._take_all()
        earlier = self._passed.get(test, 0)
        if earlier is None:
            return False
        for text in self._texts[earlier:]:
            start = 0
            while start < len(text):
                lines, start = _lines_from(text, start, MOST_READ_AHEAD)
                if not test(lines):
                    self._passed[test] = None
                    self.notes += [note] if earlier and note else []
                    return False
        self._passed[test] = len(self._texts)
        return True

    def upcoming(self, count: int) -> list[str]:
        """Up to `count` of the lines at hand, without reading them."""
        (row, start), lines = self._position(), list[str]()
        for text in self._texts[row : row + count]:
            while start < len(text) and len(lines) < count:
                end = text.find("\n", start) + 1 or len(text)
                lines.append(text[start:end])
                start = end
            start = 0
        return lines

    def unread(self) -> tuple[str, ...]:
        texts = self._texts[self._seen :] if self._seen > self._position()[0] else self._rest()
        return tuple(chain(*map(split_lines, texts)))

    def bookmark(self) -> Bookmark:
        return Bookmark(self._twin(), len(self._texts))

    @staticmethod
    def reopened(bookmark: Bookmark, ask: Ask) -> "Input":
        """An input that goes on from the bookmark, and turns to `ask` for what came later."""
        twin = bookmark.input._twin()
        twin._texts, twin._ask = twin._texts[: bookmark.texts], ask if twin._ask else None
        return twin

    def _twin(self) -> "Input":
        twin = copy(self)
        twin._row, twin._column = self._position()
        twin._queue, twin._passed, twin.notes = _EMPTY, dict(self._passed), []
        return twin

    def _position(self) -> tuple[int, int]:
        """Where the program has read to."""
        if waiting := length_hint(self._queue):
            return self._row, self._column - _length(self._parsed[-waiting:])
        is_used_up = self._column and self._column >= len(self._texts[self._row])
        return (self._row + 1, 0) if is_used_up else (self._row, self._column)

    def _rest(self) -> list[str]:
        row, column = self._position()
        return [self._texts[row][column:], *self._texts[row + 1 :]] if column else self._texts[row:]

    def _turn_to(self, parse: Parse, prompt: str) -> str:
        """Take back what was parsed ahead, and give the text that is to be read next."""
        self._row, self._column = self._position()
        deque(self._queue, maxlen=0)  # compiled code may still hold it
        # A program that keeps changing between lines and characters must not parse far ahead.
        if parse != self._parse:
            self._parse, self._stride = parse, 0
        elif type(self._parsed) is str or len(self._parsed) < ENOUGH_LINES:
            self._stride = min(2 * self._stride + 1, MOST_READ_AHEAD)
        if self._row == len(self._texts) and not self._take(prompt):
            raise EndOfInput("reached the end of the input")
        return self._texts[self._row]

    def _fill(self, values: Sequence[Any], parsed: Sequence[str], end: int) -> Any:
        self._parsed, self._column = parsed[: len(values)], end - _length(parsed[len(values) :])
        self._queue = iter(values)
        return next(self._queue)

    def _take_all(self) -> None:
        if self._ask and not self._interactive:
            self._texts += _joined(iter(partial(self._answer, ""), ""))

    def _take(self, prompt: str) -> bool:
        text = self._answer(prompt)
        self._texts += _joined([text])
        return bool(text)

    def _answer(self, prompt: str) -> str:
        if text := self._ask and self._ask(prompt):
            budget().charge(len(text) + 64)
            return text
        self._ask = None
        return ""


def _length(parsed: Sequence[str]) -> int:
    """How much of the text these characters or lines take up."""
    return len(parsed) if type(parsed) is str else len("".join(parsed)) + len(parsed)
