"""What the command line adds on stderr. It is imported only when there is something to say."""

import sys

from esokernel.engine.errors import InvalidSyntax, ProgramError
from esokernel.insight.dialects import how_to_switch
from esokernel.insight.magic_lines import TAKING_CODE, magic_at_fault
from esokernel.session import Session

_IN_PLACE_OF_A_MAGIC = {
    "input": "-i TEXT",
    "dialect": "--dialect",
    "limit": "--limit NAME=NUMBER",
    "load": "esokernel run FILE",
    **{name: f"esokernel {name}" for name in (*TAKING_CODE, "find", "link")},
}


def remark_on(session: Session, source: str, error: ProgramError | None, input: str = "") -> None:
    """`input` is the text of -i, if the program ran on it with no dialect chosen."""
    notes = [*(error.notes if error else []), *session.divergences.values()]
    if isinstance(error, InvalidSyntax):
        error = _as_stray_magic(source, error) or error
    elif _read_an_escaped_newline(session, input):
        notes.append(
            "The input's \\n stayed two characters, and in the original dialect it ends a line."
        )
    notes += [how_to_switch("--dialect")] if notes else []
    notes += session.input_notes
    if error:
        error.notes = notes
    if error or notes:
        print(error or "\n".join(notes), file=sys.stderr)


def _read_an_escaped_newline(session: Session, input: str) -> bool:
    """A run that failed does not say how far it read, so it counts as having read all."""
    unread = "".join(session.state.unread_input)
    is_read = input.count("\\n") > unread.count("\\n")
    return is_read and "original" in session.language.escaped_newlines


def _as_stray_magic(source: str, error: InvalidSyntax) -> InvalidSyntax | None:
    """Such as a script that nbconvert made of a notebook has."""
    name, span = magic_at_fault(source, error) or ("", None)
    if not span or span.of(source) != f"%{name}":
        return None
    instead = _IN_PLACE_OF_A_MAGIC.get(name)
    hint = f"Take it out, and use {instead}" if instead else "Take this line out."
    stray = InvalidSyntax(f"%{name} is a magic, and magics are for notebooks", span, hint)
    stray.source = source
    return stray
