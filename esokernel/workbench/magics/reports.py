"""Looks into a cell's code: a trace, an explanation or a profile."""

from esokernel.insight.job import Job
from esokernel.insight.profile import Profiler
from esokernel.views.reports import profile_view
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


@magic
def explain_magic(cell: Cell, argument: str) -> None:
    """%explain: Show each instruction's meaning, and the stack as formulas. Nothing runs."""
    treat(cell, _explain, runs_code=False)


def _explain(cell: Cell, job: Job) -> None:
    # On first use, so that a kernel starts sooner.
    from esokernel.insight.formulas.explanation import explanations
    from esokernel.views.explanation import explanation_view

    cell.result.views.append(explanation_view(job.source, explanations(job)))


@magic
def profile_magic(cell: Cell, argument: str) -> None:
    """%profile: Run the cell, and show how often each instruction ran."""
    treat(cell, _profile, runs_code=True)


def _profile(cell: Cell, job: Job) -> None:
    parts, profiler = job.parts(), Profiler()
    try:
        job.run(profiler)
    finally:
        cell.result.views.append(profile_view(job.source, job.start, profiler.counts(), parts))
