"""`esokernel explain` and `profile`."""

from argparse import Namespace

from esokernel.insight.job import Job
from esokernel.insight.profile import Profiler
from esokernel.views.reports import profile_view


def explain(job: Job, options: Namespace) -> None:
    from esokernel.insight.formulas.explanation import explanations
    from esokernel.views.explanation import explanation_view

    print(explanation_view(job.source, explanations(job)).text)


def profile(job: Job, options: Namespace) -> None:
    """A program that fails is reported on as far as it got, and then its error is raised."""
    parts, profiler = job.parts(), Profiler()
    try:
        job.run(profiler)
    finally:
        print(f"\n{profile_view(job.source, 0, profiler.counts(), parts).text}")


REPORTS = {report.__name__: report for report in (explain, profile)}
