"""Code on its way in and out: files, links and posts."""

import shlex
from functools import partial
from pathlib import Path

from esokernel.engine.dialects.comment import dialect_comment, find_dialect_comment
from esokernel.engine.errors import counted
from esokernel.files import UnreadableFile, read_file
from esokernel.insight.dialects import may_depend_on_dialect
from esokernel.insight.golf import entry_for, link_for, shortest
from esokernel.insight.job import Job
from esokernel.insight.links import site_address
from esokernel.session import Session
from esokernel.views.sharing import golf_view, link_view
from esokernel.workbench.cell import Cell, UsageError
from esokernel.workbench.magics.registry import export, magic, only_informs, treat


def _as_on_the_command_line(session: Session) -> Session:
    """A scratch copy, in which a dialect may run a file's lines apart."""
    scratch = session.scratch()
    scratch.splits_lines = True
    return scratch


def _file_named(argument: str) -> Path:
    if not (name := argument.strip().strip("\"'")):
        raise UsageError("needs the name of a file")
    try:
        return Path(name).expanduser()
    except RuntimeError as error:
        raise UsageError(f"failed: {error}") from None


@magic
def load_magic(cell: Cell, argument: str) -> None:
    """%load FILE: Put a program file's text in this cell, and run it."""
    file, session = _file_named(argument), cell.session
    try:
        text = read_file(str(file), session.limits)
    except UnreadableFile as error:
        raise UsageError(f"failed: {error}") from None
    cell.loaded.append(text)
    cell.files.note(file)
    as_a_file = _as_on_the_command_line(session)
    chosen = session.dialect if session.dialect_is_chosen else "original"
    with as_a_file.speaking(cell.dialect or session.stated_dialect(text) or chosen):
        if len(as_a_file.programs_in(text)) > 1:
            cell.notes.append(
                f"A cell is one program. On the command line, the {as_a_file.dialect} dialect "
                "runs each line of this file as a program of its own."
            )


@magic
def save_magic(cell: Cell, argument: str) -> None:
    """%save [-f] FILE: Write the cell's code to a program file. -f replaces any file there."""
    text = argument.strip()
    forced = "-f" in (text.split()[:1] + text.split()[-1:])
    if forced:
        text = text.removeprefix("-f") if text.split()[0] == "-f" else text.removesuffix("-f")
    export(cell, "save", partial(_save, _file_named(text), forced))


def _save(file: Path, forced: bool, cell: Cell, job: Job) -> None:
    language = job.session.language
    flags: list[str] = []
    code = _as_one_program(job)
    if code != job.code.strip("\n"):
        cell.notes.append("The code is saved on one line, since a file's lines would run apart.")
    stated = find_dialect_comment(language, code)
    if stated and stated.dialect != job.session.dialect:
        raise UsageError(f"will not state {stated.dialect} while %dialect says otherwise")
    if not stated and job.session.dialect != "manual" and may_depend_on_dialect(job.session, code):
        comment = dialect_comment(language, job.session.dialect)
        code, flags = (f"{comment}\n{code}", []) if comment else (code, ["--dialect", "original"])
    try:
        content = f"{code}\n".encode()
        if file.exists() and not file.is_file():
            raise UsageError(f"cannot write to {file}: it is not a file")
        if not forced and (objection := cell.files.objection_to_replacing(file)):
            hint = f"To replace it all the same: %save -f {file}"
            raise UsageError(f"wrote nothing: {file} {objection}", hint=hint)
        cell.files.write(file, content)
    except (OSError, ValueError, RuntimeError) as error:
        raise UsageError(f"cannot write to {file}: {getattr(error, 'strerror', error)}") from None
    named = [] if file.suffix.lower() == language.extension else ["-l", language.name]
    command = shlex.join(["esokernel", "run", *named, *flags, str(file)])
    cell.notes.append(f"Saved {counted(len(content), 'byte')}. To run it: {command}")


def _as_one_program(job: Job) -> str:
    """A cell's lines are joined where those of a file would run apart."""
    session, code = job.session, job.code.strip("\n")
    as_a_file = _as_on_the_command_line(session)
    if len(as_a_file.programs_in(code)) > 1:
        code = shortest(session, code)
    if len(as_a_file.programs_in(code)) > 1:
        hint = r"Write \n for the line break in the string."
        raise UsageError(f"cannot put this on one line, as {session.dialect} needs", hint=hint)
    return code


@magic
def link_magic(cell: Cell, argument: str) -> None:
    """%link [SITE]: Give a link that runs the cell's code on a site. Name the site once."""
    try:
        cell.settings.site = site_address(argument) if argument.strip() else cell.settings.site
    except ValueError as error:
        raise UsageError(f"failed: {error}") from None
    if not cell.settings.site:
        raise UsageError("needs the address of a site that `esokernel site` built, this once")
    if cell.has_code or cell.loaded or not argument.strip():
        export(cell, "link", _link)
    else:
        cell.notes.append(f"Links lead to {cell.settings.site}")
        only_informs(cell)


def _link(cell: Cell, job: Job) -> None:
    job = job._replace(input=input_to_share(cell))
    try:
        cell.views.append(link_view(link_for(job, job.code.strip("\n"), cell.settings.site)))
    except ValueError as error:
        raise UsageError(f"failed: {error}") from None


def input_to_share(cell: Cell) -> str:
    return cell.input or next((case.given for case in cell.cases if case.kind == "test"), "")


@magic
def golf_magic(cell: Cell, argument: str) -> None:
    """%golf: Give the code's size, a shorter spelling and a post for Code Golf. Nothing runs."""
    treat(cell, _golf, runs_code=False)


def _golf(cell: Cell, job: Job) -> None:
    entry = entry_for(job._replace(input=input_to_share(cell)), cell.settings.site)
    cell.views.append(golf_view(entry, cell.cases))
