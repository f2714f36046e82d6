"""All that the rest of esokernel knows about a language."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from esokernel.engine.grammar import Grammar
from esokernel.engine.instructions import InstructionSet
from esokernel.engine.kinds import ANY, Kind
from esokernel.engine.limits import budget
from esokernel.engine.machine import Machine
from esokernel.engine.memory import collection_paused
from esokernel.engine.nodes import Block
from esokernel.engine.printing import Writer, shortened
from esokernel.engine.source import Span
from esokernel.engine.values import Value

Parser: TypeAlias = Callable[[str, Span, InstructionSet], Block]
# Takes the source, the cursor and the known names. Gives the matches and where they start.
Completer: TypeAlias = Callable[[str, int, Iterable[str]], tuple[list[str], int]]


class Language(NamedTuple):
    name: str
    title: str
    extension: str
    dialects: Mapping[str, InstructionSet]
    grammar: Grammar
    parse: Parser
    write: Writer
    type_name: Callable[[Value], str]
    initial_stack: Sequence[Value] = ()
    closing_report: Callable[[Machine], Iterable[str]] | None = None
    # A second way to show each value, and its heading.
    aside: tuple[str, Callable[[Value], str]] | None = None
    # Turns a value that is stored in a special way into plain Python, for results.
    export: Callable[[Value], Value] | None = None
    # Dialects in which each line of a file is a program of its own.
    program_a_line: Sequence[str] = ()
    complete: Completer | None = None
    # Whether a program that parses still ends inside something, so that a console waits for more.
    is_open: Callable[[str], bool] | None = None
    # For the compiler: what every value is, and what to guess of a value it knows nothing about.
    every_value: Kind = ANY
    usual_value: Kind = ANY
    # Takes the source and the place of a run-time error. Says what may have been meant, or "".
    hint: Callable[[str, Span], str] | None = None
    # Dialects in which a backslash and an n, in input from the command line, start a new line.
    escaped_newlines: Sequence[str] = ()
    # Whether a test case takes one value for another, although they are written differently.
    interchangeable: Callable[[Value, Value], bool] | None = None
    # The code that pushes a whole number. The search leaves out any that does not parse.
    number_code: Callable[[int], str] = str
    author: str = ""
    # The language in about ten lines, as pairs of a topic and its text.
    primer: Sequence[tuple[str, str]] = ()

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

    def show(self, value: Value, room: int = 60) -> str:
        return shortened(self.write(value, room), room)
