"""Reports on a cell's code."""

from esokernel.insight.golf import entry_for
from esokernel.insight.job import Job
from esokernel.insight.profile import Profiler
from esokernel.views.reports import explanation_view, golf_view, profile_view
from esokernel.workbench.cell import Cell
from esokernel.workbench.magics.registry import magic, treat
from esokernel.workbench.magics.sharing import input_to_share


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


@magic
def golf_magic(cell: Cell, argument: str) -> None:
    """%golf: Give the code's size, a shorter spelling and a post for Code Golf. Nothing runs."""
    treat(cell, _golf, runs_code=False)


def _golf(cell: Cell, job: Job) -> None:
    entry = entry_for(job._replace(input=input_to_share(cell)), cell.settings.site)
    cell.views.append(golf_view(entry, cell.cases))
