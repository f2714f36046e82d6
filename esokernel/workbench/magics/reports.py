"""Reports on a cell's code."""

from esokernel.insight.job import Job
from esokernel.insight.profile import Profiler
from esokernel.views.reports import explanation_view, profile_view
from esokernel.workbench.cell import Cell
from esokernel.workbench.magics.registry import magic, treat


@magic
def explain_magic(cell: Cell, argument: str) -> None:
    """%explain: Lay the cell's code out with the meaning of each instruction. Nothing runs."""
    treat(cell, _explain, runs_code=False)


def _explain(cell: Cell, job: Job) -> None:
    cell.views.append(explanation_view(job.source, job.parts()))


@magic
def profile_magic(cell: Cell, argument: str) -> None:
    """%profile: Run the cell, and show how often each instruction ran."""
    treat(cell, _profile, runs_code=True)


def _profile(cell: Cell, job: Job) -> None:
    parts, profiler = job.parts(), Profiler()
    try:
        job.run(profiler)
    finally:
        cell.views.append(profile_view(job.source, job.start, profiler.counts(), parts))
