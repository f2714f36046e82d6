"""Strip mining: an innermost `while` loop runs many rounds at a time, in a `for`.

An iterator then does in C what each round would do in Python: lower a counter and test it, take
the next input, or count the rounds whose text waits. Between two strips, the `while` does the rest.
"""

import re
from collections.abc import Sequence
from itertools import chain, islice, repeat

from esokernel.engine.compiler.code import Read, Suite
from esokernel.engine.compiler.path import CodePath, Place

LONGEST_STRIP = 2**30 - 1  # a count in C has 32 bits in a browser
MOST_LINES_ROTATED = 36  # they are written twice, and a longer round hardly notices its read


class StripMiner:
    """Takes over some work from the rounds' ends, so make it before those are written."""

    def __init__(self, start: CodePath, body: Suite, ends: list[CodePath], is_tested: bool) -> None:
        """`is_tested` says that the loop begins with a test, and ends if that fails."""
        self._start, self._body, self._ends = start, body, ends
        self.counter = _counter(start, body, ends) if is_tested else None
        self._printed_at = -1
        if self.counter is None and not any(end.last_read or end.printed_at < 0 for end in ends):
            for end in ends:
                self._printed_at, end.printed_at = end.printed_at, -1

    def rewrite(self) -> None:
        """Call this once all of the loop is written, with its exits."""
        body = self._body
        if self.counter is not None:
            assert isinstance(body.parts[1], Suite)
            self._count_down(body.parts[1], self._start.places()[self.counter].code)
        elif self._printed_at >= 0:
            between = body.draft()
            self._start.continued_in(between).release(self._printed_at)
            _put_in_strips(body, 0, "_ in spare", between=between.parts)
        elif (read := body.first_read) and read.start == 0:
            _put_in_strips(body, read.end, f"{read.value} in {self._values(read)}")
        elif len(self._ends) == 1 and (read := self._ends[0].suite.first_read):
            self._rotate(self._ends[0].suite, read)

    def _rotate(self, end: Suite, read: Read) -> None:
        """Loop rotation: go from one read to the next, through the end of a round and a start."""
        whole, end.parts = end.parts, [*end.parts[: read.start], "continue"]
        up_to_read = list(self._body.lines())
        if len(up_to_read) > MOST_LINES_ROTATED:
            end.parts = whole
            return
        end.parts.pop()
        rotated = end.open("while True")
        rotated.parts = whole[read.start : -1] + up_to_read  # all but the round's `continue`
        _put_in_strips(rotated, read.end - read.start, f"{read.value} in {self._values(read)}")
        end.add("break")

    def _count_down(self, arm: Suite, counter: str) -> None:
        """If only the exits need the counter, they work it out from what is left of the strip."""
        name, read = self._start.names.constant, arm.first_read
        length = f"({counter} % {LONGEST_STRIP} or {LONGEST_STRIP})"
        if _mentions(arm, counter):
            header = f"{counter} in range({counter}, {counter} - {length}, -1)"
            _put_in_strips(arm, 0, header, between=[f"{counter} -= 1"])
            return
        # Nothing else may take input, or the queue would not count the rounds.
        if read and read.start == 0 and not _mentions(arm.tail(read.end), "machine"):
            first, header = (
                read.end,
                f"{read.value} in {name(islice)}({self._values(read)}, {length})",
            )
            setup = f"rounds = {read.queue}; base = {counter} - rounds.__length_hint__()"
        else:
            first, header = 0, "_ in rounds"
            setup = f"rounds = {name(repeat)}(None, n := {length}); base = {counter} - n + 1"
        recover = f"{counter} = base + rounds.__length_hint__()"
        arm.begin_exits_with(recover, first)
        _put_in_strips(arm, first, header, [f"{recover} - 1"], on_break=[recover])
        arm.parts.insert(first, setup)

    def _values(self, read: Read) -> str:
        """The first comes from the read itself, which refills the queue if it must."""
        return f"{self._start.names.constant(chain)}(({read.value},), {read.queue})"


def _counter(start: CodePath, body: Suite, ends: list[CodePath]) -> Place | None:
    """The place that the loop's first statement compares with zero, if each round takes one off."""
    for place, symbol in start.places().items():
        is_lowered = all(end.places()[place].code == f"({symbol.code} - 1)" for end in ends)
        if is_lowered and body.parts[0] == f"if {symbol.code} != 0:":
            return place
    return None


def _mentions(suite: Suite, name: str) -> bool:
    return bool(re.search(rf"\b{name}\b", " ".join(suite.lines(with_exits=False))))


def _put_in_strips(
    suite: Suite,
    first: int,
    header: str,
    between: Sequence[str | Suite] = (),
    on_break: Sequence[str] = (),
) -> None:
    """Put the suite's parts from `first` on in a `for`, whose `break` still leaves the `while`."""
    strip, suite.parts = suite.tail(first), suite.parts[:first]
    suite.open(f"for {header}").take(strip)
    suite.open("else").parts += [*between, "continue"]
    suite.parts += [*on_break, "break"]
