"""Recognises text in a cell that was most likely not meant as code, and says what to do."""

import re

from esokernel.engine.errors import InvalidSyntax, ProgramError, did_you_mean
from esokernel.engine.source import Span
from esokernel.insight.magic_lines import code_start, magic_at_fault
from esokernel.insight.typing_aids import glyph_names
from esokernel.session import Session
from esokernel.workbench.cell import UsageError

_WAYS_TO_LEAVE = ("exit", "quit", "exit()", "quit()")
_CLEARING = re.compile(r"\s*(%%?(?:clear|cls|restart))(?!\S)", re.IGNORECASE)
_QUARTO_OPTION = re.compile(r"^[ \t]*#\| *[a-z][\w.-]*:(?!\S)", re.MULTILINE)
_GLYPH_NAME = re.compile(r"\\([A-Za-z_]{2,40})")
LONGEST_READ = 20_000  # of a cell, in characters


def as_misplaced_magic(source: str, error: InvalidSyntax) -> UsageError | None:
    line_start = source.rfind("\n", 0, error.span.start if error.span else 0) + 1
    if word := _CLEARING.match(source, line_start):
        hint = "To start again from a fresh stack, write %reset. %undo takes back one cell."
        return UsageError(f"{word[1]} is not a magic", Span(*word.span(1)), hint)
    if not (found := magic_at_fault(source, error)):
        return None
    name, span = found
    if span.of(source) == f"%{name}":
        return UsageError(f"%{name} comes after code", span, "Magics go at the top of the cell.")
    return UsageError(f"{span.of(source)} is not a magic", span, f"Did you mean %{name}?")


def slip_notes(session: Session, source: str, error: ProgramError | None) -> list[str]:
    """They are only notes, and come without an error too, since in Milky Way most text runs.

    A syntax error that one of them explains loses its own hint, which took the text for code.
    """
    source = source[:LONGEST_READ]
    if (word := source.strip()) in _WAYS_TO_LEAVE:
        return [f"Here {word} is read as code. To leave a console, press Ctrl-D."]
    note = _quarto_note(session, source) or _glyph_name_note(session, source, error)
    if note and isinstance(error, InvalidSyntax):
        error.hint = ""
    return [note] if note else []


def _in_code(session: Session, source: str, pattern: re.Pattern[str]) -> list[re.Match[str]]:
    """The matches that start an instruction, and so are in no magic, string or comment."""
    if not (matches := list(pattern.finditer(source))):
        return []
    code = Span(code_start(source, session.language), len(source))
    tokens = session.language.grammar.tokens(source, code)
    starts = {token.span.start for token in tokens if token.kind in ("instruction", "unknown")}
    return [match for match in matches if match.end() - len(match[0].lstrip()) in starts]


def _quarto_note(session: Session, source: str) -> str:
    if not _in_code(session, source, _QUARTO_OPTION):
        return ""
    return "A line that starts with #| is an option for Quarto. Here it is code: take it out."


def _glyph_name_note(session: Session, source: str, error: ProgramError | None) -> str:
    for match in _in_code(session, source, _GLYPH_NAME):
        names, word = glyph_names(session), match[1].lower().replace("_", "")
        is_at_fault = error and error.span and match.start() <= error.span.start < match.end()
        # Other code may follow the name. Two letters after a backslash are likely to be code.
        known = max((name for name in names if word.startswith(name)), key=len, default="")
        if (known == word and (error or len(word) > 2)) or (known and is_at_fault):
            return f"\\{known} is read as code. Press Tab right after it to get {names[known]}"
        if is_at_fault and (match[0][0] not in session.instructions or len(word) > 2):
            near = did_you_mean(match[0], (f"\\{name}" for name in names))
            return f"A backslash and a name become a glyph only when you press Tab. {near}".strip()
    return ""
