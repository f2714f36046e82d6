"""The magics. Each is one function: its docstring is its usage and then its help."""

from collections.abc import Callable
from pathlib import Path

from esokernel.engine.errors import ProgramError
from esokernel.engine.limits import UNITS
from esokernel.files import UnreadableFile, read_file
from esokernel.insight.explain import explain
from esokernel.insight.golf import shortest
from esokernel.insight.profile import Profiler
from esokernel.insight.trace import Tracer
from esokernel.kernel.cell import Cell, UsageError
from esokernel.views.help import cheat_sheet, search
from esokernel.views.markup import plain_view, text_table
from esokernel.views.reports import explanation_view, golf_view, profile_view

Magic = Callable[[Cell, str], None]
MAGICS: dict[str, Magic] = {}


def magic(function: Magic) -> Magic:
    MAGICS[function.__name__.removesuffix("_magic")] = function
    return function


def described(name: str) -> tuple[str, str]:
    usage, _, text = " ".join((MAGICS[name].__doc__ or "").split()).partition(": ")
    return usage, text


def _choice(argument: str, *allowed: str) -> str:
    if argument.strip() not in allowed:
        raise UsageError(f"cannot take {argument.strip()[:40]!r}")
    return argument.strip()


def _treat(cell: Cell, treatment: Callable[[Cell], None], runs_code: bool = True) -> None:
    if cell.treatment:
        raise UsageError("cannot share a cell with another of %trace, %explain, %profile and %golf")
    cell.treatment, cell.runs_code = treatment, runs_code


def _only_informs(cell: Cell) -> None:
    if not cell.has_code and cell.wants_table is None:
        cell.wants_table = False


@magic
def help_magic(cell: Cell, argument: str) -> None:
    """%help [WORD]: List the instructions and magics, or search them."""
    session, query = cell.session, argument.strip()
    instructions = search(session.instructions.values(), query)
    magics = [described(name) for name in MAGICS if query.lstrip("%").lower() in name]
    title = f"{session.language.title}, in the {session.dialect} dialect"
    found = cheat_sheet(title, instructions, [] if query in session.instructions else magics)
    nothing = plain_view(f"Nothing matches {query!r}. %help alone lists everything.")
    cell.views.append(found if instructions or magics else nothing)
    _only_informs(cell)


@magic
def input_magic(cell: Cell, argument: str) -> None:
    """%input TEXT: Queue a line of input, so that the next read does not ask."""
    cell.input += argument + "\n"


@magic
def undo_magic(cell: Cell, argument: str) -> None:
    """%undo: Go back to how things stood before the last cell that ran."""
    _choice(argument, "")
    cell.notes.append("Went back one step." if cell.session.undo() else "There is nothing to undo.")


@magic
def reset_magic(cell: Cell, argument: str) -> None:
    """%reset: Start afresh: the stack, variables and queued input. %undo brings them back."""
    _choice(argument, "")
    cell.session.reset()
    cell.before, cell.input, cell.resets = cell.session.state, "", True


@magic
def dialect_magic(cell: Cell, argument: str) -> None:
    """%dialect [manual|original]: Follow the language's manual, or its author's interpreter."""
    session = cell.session
    session.dialect = _choice(argument, "", *session.language.dialects) or session.dialect
    cell.notes.append(f"The dialect is {session.dialect}.")


@magic
def load_magic(cell: Cell, argument: str) -> None:
    """%load FILE: Put a program file's text in this cell, and run it."""
    if not (name := argument.strip().strip("\"'")):
        raise UsageError("needs the name of a file")
    try:
        cell.loaded.append(read_file(str(Path(name).expanduser()), cell.session.limits))
    except (UnreadableFile, RuntimeError) as error:
        raise UsageError(f"failed: {error}") from None


@magic
def stack_magic(cell: Cell, argument: str) -> None:
    """%stack [on|off]: Show the table after every cell, or stop. Alone, show it once."""
    if choice := _choice(argument, "", "on", "off"):
        cell.settings.shows_stack = choice == "on"
    cell.wants_table = choice != "off"


@magic
def limit_magic(cell: Cell, argument: str) -> None:
    """%limit [NAME NUMBER]: List the limits, or change one."""
    session = cell.session
    name, _, number = " ".join(argument.replace("=", " ").split()).partition(" ")
    if name:
        try:
            session.limits = session.limits.with_setting(name, number)
        except ValueError as error:
            raise UsageError(f"failed: {error}") from None
        cell.notes.append(f"The limit is {getattr(session.limits, name):,} {UNITS[name]}.")
    else:
        rows = [[key, f"{value:,}", UNITS[key]] for key, value in session.limits._asdict().items()]
        cell.views.append(plain_view("\n".join(text_table(rows, right=[1]))))
        _only_informs(cell)


@magic
def replay_magic(cell: Cell, argument: str) -> None:
    """%replay [on|off]: Have a cell that is run again first go back to before its last run."""
    if choice := _choice(argument, "", "on", "off"):
        cell.settings.replays = choice == "on"
    cell.notes.append(f"Replay is {'on' if cell.settings.replays else 'off'}.")


@magic
def trace_magic(cell: Cell, argument: str) -> None:
    """%trace: Run the cell, and show a player that steps through it, forwards and backwards."""
    _treat(cell, _trace)


def _trace(cell: Cell) -> None:
    tracer = Tracer(cell.session.language)
    cell.watcher, cell.console = tracer, cell.console.also_writing_to(tracer.note_output)
    error = None
    try:
        cell.run()
    except ProgramError as failure:
        error = failure
        raise
    finally:
        cell.trace = tracer.finish(cell.source, cell.start, error)


@magic
def explain_magic(cell: Cell, argument: str) -> None:
    """%explain: Lay the cell's code out with the meaning of each instruction. Nothing runs."""
    _treat(cell, _explain, runs_code=False)


def _explain(cell: Cell) -> None:
    parts = explain(cell.session.language, cell.session.parse(cell.source, cell.code_span))
    cell.views.append(explanation_view(cell.source, parts))


@magic
def profile_magic(cell: Cell, argument: str) -> None:
    """%profile: Run the cell, and show how often each instruction ran."""
    _treat(cell, _profile)


def _profile(cell: Cell) -> None:
    parts = explain(cell.session.language, cell.session.parse(cell.source, cell.code_span))
    cell.watcher = profiler = Profiler()
    try:
        cell.run()
    finally:
        cell.views.append(profile_view(cell.source, cell.start, profiler.counts(), parts))


@magic
def golf_magic(cell: Cell, argument: str) -> None:
    """%golf: Give the code's size, a shorter spelling and a post for Code Golf. Nothing runs."""
    _treat(cell, _golf, runs_code=False)


def _golf(cell: Cell) -> None:
    session = cell.session
    session.parse(cell.source, cell.code_span)  # so that an error points into the cell
    code = cell.code_span.of(cell.source).strip("\r\n")
    parts = explain(session.language, session.parse(code))
    cell.views.append(golf_view(session.language.title, code, shortest(session, code), parts))
