"""The table of test cases."""

from collections.abc import Sequence
from html import escape
from itertools import takewhile
from operator import eq

from esokernel.engine.errors import counted
from esokernel.engine.printing import shortened
from esokernel.engine.source import printable
from esokernel.insight.cases import Case, Verdict, as_one_line
from esokernel.views.markup import View, code, html_table, quiet, tag, text_table
from esokernel.views.sharing import size_text

ROOM = 60


def _shown(text: str) -> str:
    """What a screen would hide gets an escape, so that texts that differ look different."""
    line = as_one_line(text[: ROOM + 1])
    return shortened((c if c.isprintable() else ascii(c)[1:-1] for c in line), ROOM)


def _where_they_differ(expected: str, came: str) -> tuple[str, str]:
    """Long texts are cut to start a little before their first difference."""
    alike = sum(takewhile(bool, map(eq, expected, came)))
    if len(as_one_line(came[:alike])) < ROOM * 2 // 3 or expected == came:
        return _shown(expected), _shown(came)
    start = max(alike - ROOM // 4, 0)
    return _shown("…" + expected[start:]), _shown("…" + came[start:])


def _cell(text: str) -> str:
    return tag("td", code(text)) if text else tag("td", "nothing", "quiet")


def _heading(cases: Sequence[Case]) -> str:
    headings = {"test": "input", "check": "before"}
    return " or ".join(dict.fromkeys(headings[case.kind] for case in cases))


def waiting_view(cases: Sequence[Case], expected: Sequence[str]) -> View:
    caption, note = counted(len(cases), "case"), "Write your code below them, and run the cell."
    headings = [_heading(cases), "expected"]
    rows = [[_shown(case.given), _shown(text)] for case, text in zip(cases, expected, strict=True)]
    html = html_table(caption, headings, (tag("tr", "".join(map(_cell, row))) for row in rows))
    return View("\n".join([caption, *text_table([headings, *rows]), note]), html + quiet(note))


def verdicts_view(verdicts: Sequence[Verdict], source: str) -> View:
    passed = sum(verdict.passed for verdict in verdicts)
    caption = f"{passed:,} of {counted(len(verdicts), 'case')} passed"
    headings = ["", _heading([verdict.case for verdict in verdicts]), "expected", "came"]
    lines, rows = [headings], []
    for case, expected, came, has_passed, error, _ in verdicts:
        mark, style = ("✓ pass", "passed") if has_passed else ("✗ fail", "failed")
        if error:
            expected, came = _shown(expected), printable(shortened([came], 2 * ROOM))
        else:
            expected, came = _where_they_differ(expected, came)
        lines.append([mark, _shown(case.given), expected, came])
        outcome = tag("td", escape(came), "failed") if error else _cell(came)
        cells = [tag("td", mark, f"verdict {style}"), _cell(_shown(case.given)), _cell(expected)]
        rows.append(tag("tr", "".join(cells) + outcome))
    notes = [f"The code has {size_text(source)}."] if passed == len(verdicts) else []
    return View(
        "\n".join([caption, *text_table(lines), *notes]),
        html_table(caption, headings, rows) + "".join(map(quiet, notes)),
    )
