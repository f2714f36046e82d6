"""Where a cell can stop, and how its lines match those that run."""

from bisect import bisect_left, bisect_right
from typing import NamedTuple

from esokernel.engine.bytecode.lowering import lower
from esokernel.engine.errors import ProgramError
from esokernel.engine.language import Language
from esokernel.engine.source import Span, line_spans, with_plain_newlines
from esokernel.insight.magic_lines import code_start
from esokernel.workbench.bench import Workbench


class LineMap(NamedTuple):
    """`%load` puts a file's lines above the cell's own code, which moves that down."""

    first_own: int  # the line at which the cell's own code starts, as it was typed
    shift: int

    @classmethod
    def between(cls, typed: str, running: str, language: Language) -> "LineMap":
        typed = with_plain_newlines(typed)
        own = typed[code_start(typed, language) :]
        lines = typed.count("\n") + 1
        first_own = lines - own.count("\n") if own else lines + 1
        return cls(first_own, running.count("\n") + 1 - lines)

    def as_typed(self, line: int) -> int | None:
        """None for a line of a loaded file."""
        return line - self.shift if line - self.shift >= self.first_own else None


class Placement(NamedTuple):
    line: int
    objection: str = ""  # why it will never stop


def place_breakpoints(workbench: Workbench, typed: str, lines: list[int]) -> list[Placement]:
    """Each moves down to the next line that has something to run."""
    try:
        cell = workbench.rehearse(typed)
        with cell.session.speaking(cell.plan.dialect):
            program = lower(
                cell.session.parse(cell.source, Span(cell.plan.start, len(cell.source)))
            )
    except ProgramError as error:
        return [Placement(line, f"This cell cannot run: {error.message}.") for line in lines]
    if not cell.plan.runs_plainly:
        objection = "The debugger does not stop in a cell with this magic."
        return [Placement(line, objection) for line in lines]
    starts = [span.start for span in line_spans(cell.source)]
    line_map = LineMap.between(typed, cell.source, cell.session.language)
    running = {bisect_right(starts, step.span.start) for step in program if step.visible}
    stops = sorted(filter(None, map(line_map.as_typed, running)))
    return [
        Placement(stops[index])
        if (index := bisect_left(stops, line)) < len(stops)
        else Placement(line, "There is nothing to run on this line, or below it.")
        for line in lines
    ]
