"""Stepping through a run."""

from esokernel.insight.job import Job
from esokernel.workbench.cell import Cell
from esokernel.workbench.magics.registry import magic, treat


@magic
def trace_magic(cell: Cell, argument: str) -> None:
    """%trace: Run the cell, and show a player that steps through it, forwards and backwards."""
    treat(cell, _trace, runs_code=True)


def _trace(cell: Cell, job: Job) -> None:
    from esokernel.insight.trace import record  # on first use, so that a kernel starts sooner

    cell.result.trace = record(job)
    cell.result.trace.raise_if_stopped()
