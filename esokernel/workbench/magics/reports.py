"""Reports on a cell's code."""

from esokernel.insight.job import Job
from esokernel.insight.profile import Profiler
from esokernel.views.reports import profile_view
from esokernel.workbench.cell import Cell
from esokernel.workbench.magics.registry import magic, treat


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
