"""`esokernel trace`, `explain`, `profile` and `golf`."""

from functools import partial

from esokernel.engine.errors import ProgramError
from esokernel.insight.explain import explain
from esokernel.insight.golf import shortest
from esokernel.insight.profile import Profiler
from esokernel.insight.trace import Tracer
from esokernel.session import Console, Session
from esokernel.views.reports import explanation_view, golf_view, profile_view
from esokernel.views.trace import steps_view


def report(command: str, session: Session, source: str, console: Console, input: str) -> None:
    """A program that fails is reported on as far as it got, and then its error is raised."""
    language = session.language
    programs = [session.parse(source, span) for span in session.programs_in(source)]
    parts = [part for program in programs for part in explain(language, program)]
    if command == "explain":
        print(explanation_view(source, parts).text)
        return
    if command == "golf":
        print(golf_view(language.title, source, shortest(session, source), parts).text)
        return
    tracer, profiler, error = Tracer(language), Profiler(), None
    run = partial(session.execute, source, input=input, whole_program=True)
    try:
        if command == "trace":
            run(console.also_writing_to(tracer.note_output), watcher=tracer)
        else:
            run(console, watcher=profiler)
    except ProgramError as failure:
        error = failure
        raise
    finally:
        trace = tracer.finish(source, 0, error)
        view = (
            steps_view(trace, None) if trace else profile_view(source, 0, profiler.counts(), parts)
        )
        print(f"\n{view.text}")
