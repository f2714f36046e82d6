"""The search for the shortest code. It is imported when first used, to keep a start quick."""

import re

from esokernel.insight.magic_lines import is_blank
from esokernel.workbench.cell import Cell, UsageError
from esokernel.workbench.magics.cases import read_case
from esokernel.workbench.magics.registry import magic, speaking_for


@magic
def find_magic(cell: Cell, argument: str) -> None:
    """%find BEFORE => AFTER: Search for the shortest code for a shuffle (a b => b a), or for
    examples written as for %check. A line %find 30s sets the time."""
    if time := re.fullmatch(r"\s*([-0-9.]+) ?(?:s|seconds?)\s*", argument):
        from esokernel.insight.search import read_seconds

        try:
            cell.plan.search_seconds = read_seconds(time[1])
        except ValueError as error:
            raise UsageError(str(error), hint="Write: %find 30s") from None
    else:
        cell.plan.examples.append(read_case(cell, "check", argument))


def search(cell: Cell) -> None:
    """After an interrupt too, the cell has the answers so far to show."""
    from esokernel.insight.search import BadExample, Search
    from esokernel.views.search import progress_view, report_view

    span = cell.plan.examples[0].span if cell.plan.examples else cell.plan.magic_span
    with speaking_for("find", span):
        if not cell.plan.examples:
            raise UsageError("has a time, but nothing to search for")
        has_code = not is_blank(cell.job.code, cell.session.language)
        if has_code or cell.plan.cases or cell.plan.treatment or cell.plan.exports:
            hint = "To try some code on these examples, write %check in place of %find."
            raise UsageError("needs a cell with no code to run", hint=hint)
    try:
        task = Search(cell.session, cell.plan.examples, cell.plan.search_seconds)
    except BadExample as error:
        raise UsageError(f"%find {error.message}", error.span, error.hint) from None
    try:
        task.run(lambda report, seconds: cell.show_progress(progress_view(report, seconds)))
    finally:
        cell.result.views.append(report_view(task.report, "the line %find {}s"))
