"""The table of test cases, and what to say of one that fails."""

from collections.abc import Sequence
from html import escape

from esokernel.engine.errors import OutOfTime, counted
from esokernel.engine.source import clipped, display_width
from esokernel.insight.cases import SECONDS_A_CASE, Case, Verdict, as_one_line
from esokernel.insight.mismatch import Excerpt
from esokernel.views.markup import View, quiet, tag
from esokernel.views.sharing import size_text
from esokernel.views.tables import Column, Field, TableRow, table

ROOM = 60
STILL_RUNNING = f"still running after {SECONDS_A_CASE} seconds"


def _visible(text: str) -> str:
    """What a screen would hide gets an escape, so that texts that differ look different."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in as_one_line(text))


def _field(text: str) -> str | Field:
    return clipped(_visible(text[: ROOM + 1]), ROOM) or Field("", "nothing", "quiet")


def _marked(excerpt: Excerpt, style: str) -> str | Field:
    """A long text is cut to start a little before the mark. As text, the mark is carets."""
    if not any(excerpt):
        return _field("")
    before, marked = _visible(excerpt.before[-ROOM:]), _visible(excerpt.marked[:ROOM])
    if len(before) > ROOM * 2 // 3:
        before = "…" + before[-ROOM // 3 :]
    marked = clipped(marked, ROOM - len(before))
    after = clipped(_visible(excerpt.after[:ROOM]), max(ROOM - len(before + marked), 1))
    carets = "\n" + " " * display_width(before) + "^" * display_width(marked) if marked else ""
    mark = tag("mark", escape(marked), style) if marked else ""
    return Field(
        before + marked + after + carets, tag("code", escape(before) + mark + escape(after))
    )


def _columns(cases: Sequence[Case], *others: str) -> list[Column]:
    headings = {"test": "input", "check": "before"}
    first = " or ".join(dict.fromkeys(headings[case.kind] for case in cases))
    return [Column(heading, is_code=True) for heading in (first, *others)]


def _with_note(view: View, note: str) -> View:
    return View(f"{view.text}\n{note}", view.html + quiet(note))


def waiting_view(cases: Sequence[Case], expected: Sequence[str]) -> View:
    rows = (TableRow([_field(c.given), _field(e)]) for c, e in zip(cases, expected, strict=True))
    view = table(counted(len(cases), "case"), _columns(cases, "expected"), rows)
    return _with_note(view, "Write your code at the end of the cell, and run it.")


def fault_in(verdict: Verdict) -> str:
    """A clause on why the case failed, or nothing if it passed."""
    if isinstance(verdict.error, OutOfTime):
        return f"the code was {STILL_RUNNING}"
    if verdict.error:
        return verdict.error.message
    return verdict.mismatch.words if verdict.mismatch else ""


def verdicts_table(caption: str, verdicts: Sequence[Verdict]) -> View:
    """The first failure's cause is told below it, so errors that have that cause are only named."""
    first = next(filter(None, map(fault_in, verdicts)), "")
    rows = []
    for verdict in verdicts:
        expected, came = _field(verdict.expected), _field(verdict.came)
        if mismatch := verdict.mismatch:
            expected, came = _marked(mismatch.expected, ""), _marked(mismatch.came, "failed")
        elif isinstance(verdict.error, OutOfTime):
            came = Field(STILL_RUNNING, STILL_RUNNING, "failed")
        elif error := verdict.error:
            fault = fault_in(verdict)
            text = error.name if fault == first else f"{error.name}: {fault}"
            text = clipped(text, 2 * ROOM)
            came = Field(text, escape(text), "failed")
        mark, style = ("✓ pass", "passed") if verdict.passed else ("✗ fail", "failed")
        fields = [Field(mark, style=f"verdict {style}"), _field(verdict.case.given), expected, came]
        rows.append(TableRow(fields))
    columns = _columns([verdict.case for verdict in verdicts], "expected", "came")
    return table(caption, [Column("verdict", is_remark=True), *columns], rows)


def verdicts_view(verdicts: Sequence[Verdict], source: str) -> View:
    passed = sum(verdict.passed for verdict in verdicts)
    view = verdicts_table(f"{passed:,} of {counted(len(verdicts), 'case')} passed", verdicts)
    return (
        _with_note(view, f"The code has {size_text(source)}.") if passed == len(verdicts) else view
    )
