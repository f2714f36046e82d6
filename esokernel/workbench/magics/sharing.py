"""Code on its way in and out: files, links and posts."""

import re
import shlex
from contextlib import suppress
from functools import partial
from pathlib import Path

from esokernel.engine.dialects.comment import dialect_comment, find_dialect_comment
from esokernel.engine.errors import ProgramError, counted
from esokernel.engine.source import place_in
from esokernel.files import UnreadableFile, read_file, without_closing_blank_lines
from esokernel.insight.dialects import may_depend_on_dialect
from esokernel.insight.golf import entry_for, last_token, link_for, outline, shortest, trimmed
from esokernel.insight.job import Job
from esokernel.insight.links import site_address
from esokernel.insight.magic_lines import (
    CASE_MAGICS,
    MAGIC_NAMES,
    head_without,
    leading_magics,
    stated_dialect,
)
from esokernel.session import Session
from esokernel.views.sharing import golf_view, link_view
from esokernel.workbench.cell import Cell, UsageError
from esokernel.workbench.magics.registry import export, magic, only_informs, treat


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
    cell.plan.loaded.append(text)
    cell.files.note(file)
    stated = stated_dialect(cell.source, session.language) or session.stated_dialect(text)
    chosen = session.dialect if session.dialect_is_chosen else "original"
    with session.speaking(cell.plan.dialect or stated or chosen):
        if len(session.programs_in(text)) > 1:
            cell.result.notes.append(
                f"A cell is one program. On the command line, the {session.dialect} dialect "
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
    if not cell.has_code:
        cell.result.notes.append(f"There is no code yet, so nothing is saved to {file}.")
        return
    session, language = job.session, job.session.language
    flags: list[str] = []
    code = _as_one_program(cell, session, _with_string_closed(cell, job))
    stated = find_dialect_comment(language, code)
    if stated and stated.dialect != session.dialect:
        hint = "Change the comment on the code's first line, or the dialect above it."
        raise UsageError(f"will not state {stated.dialect} for {session.dialect} code", hint=hint)
    is_needed = session.dialect != "manual" and may_depend_on_dialect(session, code)
    if not stated and (is_needed or stated_dialect(job.source, language)):
        comment = dialect_comment(language, session.dialect)
        code, flags = (f"{comment}\n{code}", []) if comment else (code, ["--dialect", "original"])
    content = f"{code}\n".encode()
    try:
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
    cell.result.notes.append(f"Saved {counted(len(content), 'byte')}. To run it: {command}")


def _with_string_closed(cell: Cell, job: Job) -> str:
    """The code, such that a file gives it back: a file's last blank lines are not read."""
    if unfit := re.search("[\0\ud800-\udfff]", job.code):
        raise UsageError(
            f"wrote nothing: a program file cannot hold the character U+{ord(unfit[0]):04X}, "
            f"which is at {place_in(job.source, job.start + unfit.start())}",
            hint="Take it out, or have the code make it from its number.",
        )
    session, grammar = job.session, job.session.language.grammar
    code = trimmed(grammar, job.code)
    last = last_token(grammar, code)
    if not last or last.kind != "string" or without_closing_blank_lines(code) == code:
        return code
    with suppress(ProgramError):
        if outline(session, code + last.text[0]) == outline(session, code):
            cell.result.notes.append(
                "The last string is saved closed, so that it keeps its new lines."
            )
            return code + last.text[0]
    raise UsageError("cannot keep the last string's new lines in a file", hint="Close the string.")


def _as_one_program(cell: Cell, session: Session, code: str) -> str:
    """A cell's lines are joined where those of a file would run apart."""
    if len(session.programs_in(code)) > 1:
        code = shortest(session, code)
        cell.result.notes.append(
            "The code is saved on one line, since a file's lines would run apart."
        )
    if len(session.programs_in(code)) > 1:
        hint = r"Write \n for the line break in the string."
        raise UsageError(f"cannot put this on one line, as {session.dialect} needs", hint=hint)
    return code


@magic
def link_magic(cell: Cell, argument: str) -> None:
    """%link [SITE]: Give a link that opens the cell's code and cases on a site, named once."""
    if not (site := argument.strip() or cell.settings.site):
        raise UsageError("needs the address of a site that `esokernel site` built, this once")
    try:
        address, cell.settings.site = site_address(site), site
    except ValueError as error:
        raise UsageError(f"failed: {error}") from None
    names = {magic.name for magic in leading_magics(cell.source, cell.session.language)}
    if cell.has_code or names & {"load", *CASE_MAGICS} or not argument.strip():
        export(cell, "link", _link)
    else:
        cell.result.notes.append(f"Links lead to {address}")
        only_informs(cell)


def _link(cell: Cell, job: Job) -> None:
    """The comments among the cases go with them, since they may say what an exercise asks."""
    language, others = job.session.language, set(MAGIC_NAMES) - set(CASE_MAGICS)
    head = head_without(job.source[: job.start], language, others) if cell.plan.cases else ""
    try:
        link = link_for(job, trimmed(language.grammar, job.code), cell.settings.site, head)
    except ValueError as error:
        raise UsageError(f"failed: {error}") from None
    cell.result.views.append(link_view(link))


@magic
def golf_magic(cell: Cell, argument: str) -> None:
    """%golf: Give the code's size, a shorter spelling and a post for Code Golf. Nothing runs."""
    treat(cell, _golf, runs_code=False)


def _golf(cell: Cell, job: Job) -> None:
    passed = [verdict.case for verdict in cell.result.verdicts if verdict.passed]
    entry = entry_for(job, cell.settings.site, passed)
    cell.result.views.append(golf_view(entry, len(cell.plan.cases) - len(passed)))
