"""The evaluator's loop, and the loops that drivers bring, run the same steps."""

import subprocess
import sys
import time

from esokernel import ProgramError, Session
from esokernel.engine.hooks import Driver, StepLimit
from esokernel.engine.origins.tracker import Tracker
from esokernel.insight.job import Job
from esokernel.insight.trace.recorder import Recorder, record
from esokernel.session import Console
from tests.bounded import SMALL, ends, written_state
from tests.programs import statements

INPUT = "3\n4\nfive\n"


class Counter(StepLimit):
    finished = 0

    def after(self, step, site, machine):
        self.finished += 1


def outcome(language, code, run):
    session, printed, failure = Session(language, "manual", SMALL), [], None
    session.compile_after = None
    try:
        run(Job(session, code, Console(printed.append), input=INPUT))
    except ProgramError as error:
        failure = error.message, error.span
    return "".join(printed), failure, written_state(session)


def assert_all_loops_agree(language, code):
    counter, traces = Counter(10**6), []
    trackers = [Tracker(Session(language).language, describes_from=n) for n in (0, 20, 10**6)]

    def traced(job):
        traces.append(trace := record(job))
        if trace.error:
            raise trace.error

    def with_a_deadline(job):
        job.session.execute(code, job.console, input=INPUT, deadline=time.perf_counter() + 3600)

    free = outcome(language, code, Job.run)
    watched = [lambda job, watcher=w: job.run(watcher) for w in (counter, *trackers)]
    for run in with_a_deadline, traced, *watched:
        assert outcome(language, code, run) == free, code
    if not free[1]:
        assert {traces[0].steps, *(t.number for t in trackers)} == {counter.finished}, code


def test_every_loop_runs_a_program_alike(language):
    programs = ["\n".join(statements(language, seed)) for seed in range(25)]
    ending = [code for code in programs if ends(language, "manual", code, INPUT)]
    for code in ending:
        assert_all_loops_agree(language, code)
    assert len(ending) > 15


def test_those_are_all_the_drivers():
    drivers = {d for d in Driver.__subclasses__() if d.__module__.startswith("esokernel")}
    assert drivers == {Recorder, Tracker}


def test_the_compiler_is_imported_only_when_a_loop_gets_hot():
    script = """if True:
        import sys, esokernel, esokernel.workbench.bench
        for code in "1 100{A}", "1 1000{A}":
            esokernel.run("gillian", code)
            print(any(name.startswith("esokernel.engine.compiler") for name in sys.modules))
    """
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.split() == ["False", "True"], done.stderr
