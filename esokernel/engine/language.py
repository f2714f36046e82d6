"""All that the rest of esokernel knows about a language."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain, starmap, zip_longest
from operator import eq
from typing import TypeAlias

from esokernel.engine.grammar import Grammar
from esokernel.engine.instructions import InstructionSet, Subprogram
from esokernel.engine.kinds import ANY, Kind
from esokernel.engine.limits import budget, paced
from esokernel.engine.machine import Machine
from esokernel.engine.memory import collection_paused
from esokernel.engine.nodes import Block
from esokernel.engine.printing import Writer, shortened
from esokernel.engine.record import Record
from esokernel.engine.source import Span
from esokernel.engine.values import Value

Parser: TypeAlias = Callable[[str, Span, InstructionSet], Block]
Completer: TypeAlias = Callable[[str, int, Iterable[str]], tuple[list[str], int]]


# A language's fields come in groups, by who reads them. tools/generate.py puts the text below each
# into docs/adding-a-language.md.


class Essentials(Record):
    """What every language must give."""

    name: str
    """For the kernel, the command line and the cell magic."""
    title: str
    """As people write it."""
    extension: str
    """Of its files, with the dot."""
    dialects: Mapping[str, InstructionSet]
    """What `instruction_sets` makes of its groups."""
    grammar: Grammar
    """Its token rules."""
    parse: Parser
    """Takes the source, a span of it and a dialect's instructions, and gives nodes."""
    write: Writer
    """Gives a value's text in pieces. Past `room` characters it need not be exact."""
    type_name: Callable[[Value], str]
    """What the stack's table calls a value."""


class ProgramRules(Record):
    """For running a whole program."""

    initial_stack: Sequence[Value] = ()
    """The values that a program starts with, bottom first."""
    closing_report: Callable[[Machine], Iterable[str]] | None = None
    """Takes the machine, and gives what a whole program prints at its end."""
    program_a_line: Sequence[str] = ()
    """The dialects in which each line of a file is a program of its own."""
    escaped_newlines: Sequence[str] = ()
    """The dialects in which a backslash and an n start a new line in the input of `-i`."""


class Presentation(Record):
    """For showing it, and for help with typing it."""

    author: str = ""
    """Who made the language."""
    primer: Sequence[tuple[str, str]] = ()
    """The language in about ten lines, as pairs of a topic and its text, for `%help`."""
    aside: tuple[str, Callable[[Value], str]] | None = None
    """A heading, and a second way to show each value in the stack's table."""
    export: Callable[[Value], Value] | None = None
    """Turns a value that is stored in a special way into plain Python, for `Result.stack`."""
    complete: Completer | None = None
    """For Tab: takes the source, the cursor and the known names, and gives the matches and where
    they start."""
    is_open: Callable[[str], bool] | None = None
    """Whether a program that parses still ends inside something, so that a console waits."""
    hint: Callable[[str, Span], str] | None = None
    """Takes the source and the place of a run-time error. Says what may have been meant, if any."""


class ValueRules(Record):
    """For test cases, the search and the compiler."""

    interchangeable: Callable[[Value, Value], bool] | None = None
    """Whether a test case takes one value for another, although they are written differently."""
    number_code: Callable[[int], str] = str
    """The code that pushes a whole number. `%find` leaves out any that does not parse."""
    every_value: Kind = ANY
    """A kind that every value has. The compiler trusts it, and checks no more."""
    usual_value: Kind = ANY
    """The kind that the compiler guesses, behind a guard, for a value it knows nothing about."""


class Language(Essentials, ProgramRules, Presentation, ValueRules):
    @property
    def mime_type(self) -> str:
        return f"text/x-{self.name}"

    def read(self, source: str, span: Span, instructions: InstructionSet) -> Block:
        limits = budget().limits
        if span.end - span.start > limits.source:
            excess = span.start + limits.source
            raise limits.exceeded("source", Span(excess, excess + 1))
        with collection_paused():
            return self.parse(source, span, instructions)

    def read_string(self, subprogram: Subprogram, dialect: str) -> Block:
        text, wrap, _ = subprogram
        block = self.read(text, Span(0, len(text)), self.dialects[dialect])
        return wrap(block) if wrap else block

    def characters(self, value: Value) -> Iterator[str]:
        """Of a value as it is written, made as they are taken."""
        return chain.from_iterable(paced(self.write(value, None)))

    def writes_alike(self, a: Value, b: Value) -> bool:
        """1 is not 1.0, and NaN is itself."""
        if a is b or type(a) is type(b) is int:  # writing a long one is slow
            return a is b or a == b
        return all(starmap(eq, zip_longest(self.characters(a), self.characters(b))))

    def show(self, value: Value, room: int = 60) -> str:
        return shortened(self.write(value, room), room)
