"""What a search has found, and how far it has looked."""

from html import escape

from esokernel.engine.errors import counted
from esokernel.engine.source import printable
from esokernel.insight.search import LONGEST_NUMBER, SPARE_COPIES, Answer, Ending, Report
from esokernel.views.markup import View, quiet, tag
from esokernel.views.tables import Column, TableRow, table

COLUMNS = [
    Column("bytes", "number"),
    Column("code", is_code=True),
    Column("remark", "quiet", is_remark=True),
]


def progress_line(report: Report, seconds_gone: float) -> str:
    clock = f"{int(seconds_gone)} of {_seconds(report)}"
    return f"Searching: {clock}, complete up to {counted(report.complete_bytes, 'byte')}"


def progress_view(report: Report, seconds_gone: float) -> View:
    line = progress_line(report, seconds_gone)
    bar = f'<progress value="{seconds_gone:.2f}" max="{report.seconds}"></progress> '
    found = _table(report, " so far") if report.answers else View("", "")
    text = f"{found.text}\n{line}".lstrip("\n")
    return View(text, found.html + tag("p", bar + escape(line), "quiet"))


def report_view(report: Report, more_time: str) -> View:
    """`more_time` says how to ask for it, with {} in place of the seconds."""
    found, outcome, remarks = _table(report), _outcome(report), [_scope(report)]
    if report.safe_bytes is not None and report.answers[0].is_unsafe:
        reach = counted(report.safe_bytes, "byte")
        remarks.insert(0, f"The search for an answer that is safe on any stack got up to {reach}.")
    if report.examples and report.answers:
        these = f"these {report.examples} examples" if report.examples > 1 else "this example"
        remarks.append(f"An answer by example fits only {these}: test it on others.")
    if report.ending is Ending.OUT_OF_TIME:
        longer = max(round(report.seconds * 6), 10)
        remarks.append(f"To search for longer, add {more_time.format(longer)}")
    return View(
        "\n".join([found.text, outcome, *remarks]),
        found.html + tag("p", escape(outcome)) + "".join(map(quiet, remarks)),
    )


def _seconds(report: Report) -> str:
    return f"{report.seconds:g} second" + "s" * (report.seconds != 1)


def _remark(answer: Answer) -> str:
    if not answer.code:
        return "no code is needed"
    return "fails with more values below" if answer.is_unsafe else ""


def _table(report: Report, caption_end: str = "") -> View:
    if not report.answers:
        return View("No answer", tag("p", tag("b", "No answer"), "caption"))
    rows = (
        TableRow([str(a.size), "\n".join(map(printable, a.code.split("\n"))), _remark(a)])
        for a in report.answers
    )
    return table(counted(len(report.answers), "answer") + caption_end, COLUMNS, rows)


def _outcome(report: Report) -> str:
    reach = f"The search was complete up to {counted(report.complete_bytes, 'byte')}"
    if report.ending is Ending.FINISHED:
        return f"{reach}." if report.answers else "The search was complete up to any length."
    if report.examples and report.complete_steps > 0:
        reach += f", and up to {counted(report.complete_steps, 'instruction')} with small numbers"
    if report.ending is Ending.OUT_OF_TIME:
        return f"Stopped after {_seconds(report)}. {reach}."
    return f"Interrupted. {reach}."


def _scope(report: Report) -> str:
    if not report.examples:
        copies = f"with up to {SPARE_COPIES} spare copies"
        return f"It tried code that only moves values on the stack, {copies}."
    means = f"on small values, with numbers of up to {LONGEST_NUMBER} characters"
    return f"It tried code with no loops, branches or variables, {means}."
