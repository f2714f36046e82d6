"""Cells that were most likely not meant as code."""

from esokernel.engine.errors import InvalidSyntax
from esokernel.insight.magic_lines import magic_at_fault
from esokernel.workbench.cell import UsageError

_WAYS_TO_LEAVE = ("exit", "quit", "exit()", "quit()")


def as_misplaced_magic(source: str, error: InvalidSyntax) -> UsageError | None:
    if not (found := magic_at_fault(source, error)):
        return None
    name, span = found
    if span.of(source) == f"%{name}":
        return UsageError(f"%{name} comes after code", span, "Magics go at the top of the cell.")
    return UsageError(f"{span.of(source)} is not a magic", span, f"Did you mean %{name}?")


def leaving_hint(source: str) -> list[str]:
    """It is only a hint, since in Milky Way these words are programs."""
    if len(source) > 20 or (word := source.strip()) not in _WAYS_TO_LEAVE:
        return []
    return [f"Here {word} is read as code. To leave a console, press Ctrl-D."]
