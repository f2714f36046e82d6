"""A run that is ready to start, for whoever wants to watch it."""

from time import perf_counter
from typing import NamedTuple

from esokernel.engine.hooks import Watcher
from esokernel.engine.source import Span
from esokernel.insight.explain import Part, explain
from esokernel.session import Console, Session


class Job(NamedTuple):
    session: Session
    source: str
    console: Console
    start: int = 0  # of the code, after any magics
    input: str = ""
    whole_program: bool = False
    seconds: float | None = None  # that it may take

    @property
    def code(self) -> str:
        return self.source[self.start :]

    def run(self, watcher: Watcher | None = None) -> None:
        """Raises ProgramError."""
        self.session.execute(
            self.source,
            self.console,
            input=self.input,
            start=self.start,
            watcher=watcher,
            whole_program=self.whole_program,
            deadline=None if self.seconds is None else perf_counter() + self.seconds,
        )

    def parts(self) -> list[Part]:
        """What each piece of the code means. Raises ProgramError."""
        session, source = self.session, self.source
        whole = [Span(self.start, len(source))]
        spans = session.programs_in(source, self.start) if self.whole_program else whole
        programs = [session.parse(source, span) for span in spans]
        return [part for program in programs for part in explain(session.language, program)]
