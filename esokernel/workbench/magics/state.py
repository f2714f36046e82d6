"""The session's state and settings."""

from esokernel.engine.limits import UNITS
from esokernel.insight.magic_lines import split_limit
from esokernel.views.markup import plain_view, text_table
from esokernel.workbench.cell import Cell, Occasion, UsageError
from esokernel.workbench.magics.registry import choice, magic, only_informs


@magic
def input_magic(cell: Cell, argument: str) -> None:
    """%input TEXT: Queue a line of input, so that the next read does not ask."""
    cell.plan.input += argument + "\n"


@magic
def undo_magic(cell: Cell, argument: str) -> None:
    """%undo: Go back to how things stood before the last cell that ran."""
    choice(argument, "")
    cell.result.notes.append(
        "Went back one step." if cell.session.undo() else "There is nothing to undo."
    )
    cell.plan.resets = False  # a %reset above it has been taken back


@magic
def reset_magic(cell: Cell, argument: str) -> None:
    """%reset: Start afresh: the stack, variables and queued input. %undo brings them back."""
    choice(argument, "")
    cell.session.reset()
    cell.before, cell.plan.input, cell.plan.resets = cell.session.state, "", True


@magic
def dialect_magic(cell: Cell, argument: str) -> None:
    """%dialect [manual|original]: Follow the language's manual, or its author's interpreter."""
    session = cell.session
    if dialect := choice(argument, "", *session.language.dialects):
        session.dialect = cell.plan.dialect = dialect
    cell.result.notes.append(f"The dialect is {session.dialect}.")


@magic
def stack_magic(cell: Cell, argument: str) -> None:
    """%stack [on|off]: Show the table after every cell, or stop. Alone, show it once."""
    if switch := choice(argument, "", "on", "off"):
        cell.settings.shows_stack = switch == "on"
    cell.plan.wants_table = switch != "off"


@magic
def limit_magic(cell: Cell, argument: str) -> None:
    """%limit [NAME NUMBER]: List the limits, or change one."""
    session = cell.session
    name, number = split_limit(argument)
    if name:
        try:
            session.limits = session.limits.with_setting(name, number)
        except ValueError as error:
            raise UsageError(f"failed: {error}") from None
        cell.result.notes.append(f"The limit is {getattr(session.limits, name):,} {UNITS[name]}.")
    else:
        rows = [[key, f"{value:,}", UNITS[key]] for key, value in session.limits._asdict().items()]
        cell.result.views.append(plain_view("\n".join(text_table(rows, right=[1]))))
        only_informs(cell)


@magic
def replay_magic(cell: Cell, argument: str) -> None:
    """%replay [on|off]: With off, each cell starts from the last one that ran, and not from the
    one above it."""
    if switch := choice(argument, "", "on", "off"):
        cell.settings.replays = switch == "on"
    replays = cell.settings.replays
    is_on = cell.occasion is not Occasion.ASKED if replays is None else replays
    cell.result.notes.append(f"Replay is {'on' if is_on else 'off'}.")
