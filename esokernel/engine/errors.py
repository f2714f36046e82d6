"""The ways a program can fail, worded for someone who is learning its language."""

from collections.abc import Iterable
from itertools import zip_longest

from esokernel.engine.source import Span, line_and_column, place_in, underline


class ProgramError(Exception):
    """A program's failure.

    An instruction raises it with only the cause ("cannot divide by zero"). The evaluator adds
    the instruction's name, the place and the stack.
    """

    def __init__(self, message: str, span: Span | None = None, hint: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.span = span
        self.hint = hint
        self.source = ""
        self.stack_text = ""
        self.origins: list[tuple[str, Span | None]] = []  # sentences on where its values came from
        self.notes: list[str] = []  # sentences on what another dialect would have done

    @property
    def name(self) -> str:
        return type(self).__name__

    def report(self, closing: str = "") -> list[str]:
        """The lines to show. `closing` is a sentence to end with."""
        lines = [f"{self.name}: {self.message}"]
        if self.span is not None:
            lines += [f"  {place_in(self.source, self.span.start)}", *self._excerpts(self.span)]
        stack = f"The stack was {self.stack_text}." if self.stack_text else ""
        remarks = [self.hint, f"{stack} {closing}".strip(), *self.notes]
        return lines + [f"  {text}" for text in remarks if text]

    def _excerpts(self, span: Span) -> list[str]:
        """The failing line with carets, and each origin's sentence. Tildes mark its place."""
        text, carets = underline(self.source, span)
        row, rest = line_and_column(self.source, span.start)[0], []
        for sentence, place in self.origins:
            rest.append(f"  {sentence}")
            if place:
                other, marks = underline(self.source, place)
                marks = marks.replace("^", "~")
                if other == text and line_and_column(self.source, place.start)[0] == row:
                    pairs = zip_longest(carets, marks, fillvalue=" ")
                    carets = "".join(mark if caret == " " else caret for caret, mark in pairs)
                else:
                    rest += [f"    {other}", f"    {marks}"]
        return [f"    {text}", f"    {carets}", *rest]

    def __str__(self) -> str:
        return "\n".join(self.report())


class InvalidSyntax(ProgramError):
    """The text is not a program. `incomplete` says that more text could make it one.

    `ending` is such text: it closes what is open, so that the stack at the cursor can be shown.
    """

    def __init__(
        self, message: str, span: Span, hint: str = "", incomplete: bool = False, ending: str = ""
    ) -> None:
        super().__init__(message, span, hint)
        self.incomplete = incomplete or bool(ending)
        self.ending = ending

    @property
    def name(self) -> str:
        return "SyntaxError"


class StackUnderflow(ProgramError):
    """The stack has too few values."""


class TypeMismatch(ProgramError):
    """An operand has a type that the instruction does not take."""


class InvalidValue(ProgramError):
    """The instruction has no answer for these operands."""


class OutOfRange(ProgramError):
    """A result is not a value of the language."""


class DivisionByZero(ProgramError):
    """A divisor is zero."""


class UnknownName(ProgramError):
    """A variable or an array does not exist, or has no value."""


class OutsideLoop(ProgramError):
    """An instruction that reads a loop's element has no loop around it."""


class EndOfInput(ProgramError):
    """A read found no input."""


class LimitExceeded(ProgramError):
    """The program asked for more than one of the limits allows."""


class OutOfSteps(ProgramError):
    """A run has used up its `StepLimit`."""


class OutOfTime(ProgramError):
    """A run that was given a time has used it up."""


class InternalError(ProgramError):
    """A fault in esokernel itself."""


def as_program_error(error: Exception) -> ProgramError:
    if isinstance(error, ProgramError):
        return error
    if isinstance(error, ZeroDivisionError):
        return DivisionByZero("cannot divide by zero")
    if isinstance(error, OverflowError):
        return OutOfRange("met a number too large for it")
    if isinstance(error, MemoryError):
        return LimitExceeded("ran out of memory")
    if isinstance(error, RecursionError):
        return LimitExceeded("met a value nested too deeply for Python")
    return InternalError(
        f"hit a fault in esokernel ({type(error).__name__}: {error})",
        hint="This is our fault, not your program's. Please report it, with this code.",
    )


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def closest(word: str, known: Iterable[str]) -> str | None:
    """The known word that `word` is most likely a slip for."""
    from difflib import get_close_matches

    by_lower_case = {candidate.lower(): candidate for candidate in known}
    matches = get_close_matches(word[:100].lower(), by_lower_case, n=1)
    return by_lower_case[matches[0]] if matches else None


def did_you_mean(word: str, known: Iterable[str], otherwise: str = "") -> str:
    match = closest(word, known)
    return f"Did you mean {match}?" if match else otherwise
