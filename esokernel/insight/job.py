"""A run that is ready to start, for whoever wants to watch it."""

from time import perf_counter
from typing import NamedTuple

from esokernel.engine.hooks import Watcher
from esokernel.insight.explain import Part, explain
from esokernel.running import Console, Parsed
from esokernel.session import Session


class Job(NamedTuple):
    session: Session
    source: str
    console: Console
    start: int = 0  # of the code, after any magics
    input: str = ""
    whole_program: bool = False
    seconds: float | None = None  # that it may take
    is_file: bool = False  # whose lines some dialects run apart. A cell is one program.
    parsed: Parsed | None = None  # runs in place of the source, if it has been parsed already

    @property
    def code(self) -> str:
        return self.source[self.start :]

    def read(self, deadline: float | None = None) -> Parsed:
        """Raises ProgramError."""
        return self.parsed or self.session.read(self.source, self.start, self.is_file, deadline)

    def run(self, watcher: Watcher | None = None) -> None:
        """Raises ProgramError."""
        deadline = None if self.seconds is None else perf_counter() + self.seconds
        self.session.perform(
            self.read(deadline), self.console, self.input, watcher, self.whole_program, deadline
        )

    def parts(self) -> list[Part]:
        """What each piece of the code means. Raises ProgramError."""
        code = self.read()
        return [part for _, block in code.programs for part in explain(code.language, block)]
