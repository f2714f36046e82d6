"""Answers to the requests that a front end makes while someone types."""

import re
from collections.abc import Callable
from typing import Any

from esokernel.engine.errors import as_program_error
from esokernel.engine.instructions import Instruction
from esokernel.engine.memory import collection_paused
from esokernel.engine.source import with_plain_newlines
from esokernel.insight import typing_aids
from esokernel.insight.magic_lines import (
    CASE_MAGICS,
    TAKING_CODE,
    code_start,
    leading_magics,
    magic_may_follow,
)
from esokernel.insight.preview.cursor import SMALL_LIMITS, Preview, preview, stopped_by
from esokernel.session import Session
from esokernel.views.cursor import cursor_line
from esokernel.views.help import instruction_help, literal_help
from esokernel.workbench.bench import Workbench
from esokernel.workbench.magics import MAGICS, usage_and_help

Reply = dict[str, Any]
MOST_MAGICS = 200


def inspection(
    session: Session, source: str, cursor: int, look: Callable[[str, int], Preview]
) -> Reply:
    """The metadata is for the extension, which puts the line under the cell."""
    source, cursor = with_plain_newlines(source), len(with_plain_newlines(source[:cursor]))
    with collection_paused():  # one collection can take all of a preview's time
        seen = look(source, cursor)
    line = cursor_line(seen, source)
    paragraphs = [_help_at(session, source, cursor), f"Stack at the cursor: {line}"]
    data = {"text/plain": "\n\n".join(filter(None, paragraphs))} if source.strip() else {}
    metadata = {"esokernel": {"line": line, "kind": seen.kind, "span": seen.span}}
    return {"status": "ok", "found": bool(data), "data": data, "metadata": metadata}


def preview_on(workbench: Workbench, cell_id: str | None, source: str, cursor: int) -> Preview:
    if len(source) > SMALL_LIMITS.source or source.count("\n%") > MOST_MAGICS:
        return Preview(remark="this cell is too long for a preview", kind="gave up")
    if any(magic.name == "load" for magic in leading_magics(source, workbench.session.language)):
        return Preview(remark="run this cell to load its file")
    try:
        cell = workbench.rehearse(source, cell_id)
        with cell.session.speaking(cell.plan.dialect or cell.session.dialect):
            return preview(cell.job, cursor, next(iter(cell.plan.cases), None))
    except Exception as cause:
        error = as_program_error(cause)
        return stopped_by(error, error.span)


def _help_at(session: Session, source: str, cursor: int) -> str | None:
    for name, _, span in leading_magics(source, session.language):
        if span.start <= cursor <= span.end:
            return "\n".join(usage_and_help(name))
    subject = typing_aids.subject_at(session, source, code_start(source, session.language), cursor)
    if isinstance(subject, Instruction):
        return instruction_help(session.language, session.dialect, subject)
    return literal_help(session.language, subject.value) if subject else None


def completion(session: Session, source: str, cursor: int) -> Reply:
    matches, start = _magic_matches(session, source, cursor) or typing_aids.complete(
        session, source, cursor
    )
    return {
        "status": "ok",
        "matches": matches,
        "cursor_start": start,
        "cursor_end": cursor,
        "metadata": {},
    }


def _magic_matches(session: Session, source: str, cursor: int) -> tuple[list[str], int] | None:
    above, _, line = source[:cursor].rpartition("\n")
    typed = re.fullmatch(r"\s*(?:%([a-z]+) +)?(%?[a-z]*)", line)
    if not typed or not magic_may_follow(above, session.language):
        return None
    name, word = typed.groups()
    known = {
        None: [f"%{magic}" for magic in MAGICS] if word.startswith("%") else [],
        "dialect": list(session.language.dialects),
        "limit": list(session.limits._fields),
        "stack": ["on", "off"],
        "replay": ["on", "off"],
    }.get(name, [])
    matches = sorted(match for match in known if match.startswith(word))
    return (matches, cursor - len(word)) if matches else None


def completeness(session: Session, source: str) -> Reply:
    start, magics = code_start(source, session.language), leading_magics(source, session.language)
    names = {magic.name for magic in magics}
    # Cases can also run alone, which a blank line asks for.
    needs_code = names & {*TAKING_CODE, "save"} or (names & {*CASE_MAGICS} and source[-1] != "\n")
    awaits_code = needs_code and not source[start:].strip()
    status = "incomplete" if awaits_code else typing_aids.completeness(session, source, start)
    return {"status": status, "indent": ""} if status == "incomplete" else {"status": status}
