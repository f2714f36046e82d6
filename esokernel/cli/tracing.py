"""`esokernel trace`."""

from argparse import Namespace

from esokernel.engine.errors import ProgramError
from esokernel.insight.job import Job
from esokernel.insight.trace import Tracer
from esokernel.views.trace import steps_view


def trace(job: Job, options: Namespace) -> None:
    """A program that fails is traced as far as it got, and then its error is raised."""
    tracer, error = Tracer(job.session.language), None
    try:
        job._replace(console=job.console.also_writing_to(tracer.note_output)).run(tracer)
    except ProgramError as failure:
        error = failure
        raise
    finally:
        if recorded := tracer.finish(job.source, 0, error):
            print(f"\n{steps_view(recorded, None).text}")
