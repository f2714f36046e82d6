"""Answers to the requests that a front end makes while someone types."""

import re
from collections import deque
from fnmatch import fnmatchcase
from typing import Any

from esokernel.engine.instructions import Instruction
from esokernel.insight import typing_aids
from esokernel.insight.magic_lines import TAKING_CODE, code_start, leading_magics
from esokernel.kernel.magics import MAGICS, described
from esokernel.session import Session
from esokernel.views.help import instruction_help, literal_help

Reply = dict[str, Any]

CELLS_IN_HISTORY = 1_000


def inspection(session: Session, source: str, cursor: int) -> Reply:
    text = _help_at(session, source, cursor)
    data = {"text/plain": text} if text else {}
    return {"status": "ok", "found": bool(text), "data": data, "metadata": {}}


def _help_at(session: Session, source: str, cursor: int) -> str | None:
    for name, _, span in leading_magics(source):
        if span.start <= cursor <= span.end:
            return "\n".join(described(name))
    subject = typing_aids.subject_at(session, source, code_start(source), cursor)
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
    if not typed or above[code_start(above) :].strip():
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
    start, magics = code_start(source), leading_magics(source)
    awaits_code = any(magic.name in TAKING_CODE for magic in magics) and not source[start:].strip()
    status = "incomplete" if awaits_code else typing_aids.completeness(session, source, start)
    return {"status": status, "indent": ""} if status == "incomplete" else {"status": status}


class InputHistory:
    """The cells of this kernel's life, which counts as session 1."""

    def __init__(self) -> None:
        self._cells: deque[tuple[int, str]] = deque(maxlen=CELLS_IN_HISTORY)

    def add(self, number: int, source: str) -> None:
        self._cells.append((number, source))

    def reply(self, request: dict[str, Any]) -> Reply:
        cells, access = list(self._cells), request.get("hist_access_type")
        if access == "range":
            start, stop = request.get("start") or 0, request.get("stop") or float("inf")
            is_ours = request.get("session") in (None, 0, 1)
            cells = [cell for cell in cells if is_ours and start <= cell[0] < stop]
        elif access == "search":
            pattern = (request.get("pattern") or "*").replace("[", "[[]")
            cells = [cell for cell in cells if fnmatchcase(cell[1], pattern)]
            if request.get("unique"):
                cells = sorted({source: (number, source) for number, source in cells}.values())
        if access != "range" and request.get("n") is not None:
            cells = cells[max(0, len(cells) - request["n"]) :]
        with_output = request.get("output")
        history = [(1, number, (text, None) if with_output else text) for number, text in cells]
        return {"status": "ok", "history": history}
