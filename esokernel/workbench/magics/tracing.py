"""Stepping through a run."""

from esokernel.engine.errors import ProgramError
from esokernel.insight.job import Job
from esokernel.insight.trace import Tracer
from esokernel.workbench.cell import Cell
from esokernel.workbench.magics.registry import magic, treat


@magic
def trace_magic(cell: Cell, argument: str) -> None:
    """%trace: Run the cell, and show a player that steps through it, forwards and backwards."""
    treat(cell, _trace, runs_code=True)


def _trace(cell: Cell, job: Job) -> None:
    tracer, error = Tracer(job.session.language), None
    try:
        job._replace(console=job.console.also_writing_to(tracer.note_output)).run(tracer)
    except ProgramError as failure:
        error = failure
        raise
    finally:
        cell.trace = tracer.finish(job.source, job.start, error)
