"""One search from start to end: what is asked, the clock, and the report."""

import gc
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from time import perf_counter

from esokernel.engine.errors import OutOfTime
from esokernel.engine.limits import Budget, active_budget
from esokernel.insight.cases import Case
from esokernel.insight.search.examples import Examples
from esokernel.insight.search.explorer import Explorer
from esokernel.insight.search.findings import BadExample, Ending, Findings, Report
from esokernel.insight.search.shuffles import Shuffling, read_shuffle
from esokernel.insight.search.space import Space
from esokernel.session import Session

DEFAULT_SECONDS = 10.0
SECONDS_BETWEEN_REPORTS = 0.25
# Effort is counted in ticks and not in time, so that a search that ends by itself ends alike.
TICKS_FOR_LONGER_ANSWERS = 10_000
TICKS_FOR_A_FIRST_LOOK = 150_000
OBJECTS_BETWEEN_COLLECTIONS = 200_000


def read_seconds(text: str) -> float:
    """Raises ValueError."""
    if not (re.fullmatch(r"[0-9]{0,6}\.?[0-9]+", text) and float(text) > 0):
        raise ValueError(f"takes a time in seconds that is above 0, not {text[:40]!r}")
    return float(text)


def _puzzle(session: Session, cases: Sequence[Case]) -> Examples | Shuffling:
    for case in cases:
        if shuffle := read_shuffle(session, case):
            if len(cases) > 1:
                raise BadExample("takes a shuffle by itself, with no other example", case.span)
            return Shuffling(session, shuffle)
    return Examples(session, cases)


@contextmanager
def _running_on(budget: Budget) -> Iterator[None]:
    thresholds, token = gc.get_threshold(), active_budget.set(budget)
    try:
        # A search makes millions of tuples and hardly a cycle, so looking for those is a waste.
        gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
        yield
    finally:
        gc.set_threshold(*thresholds)
        active_budget.reset(token)


class Search:
    def __init__(
        self, session: Session, cases: Sequence[Case], seconds: float | None = None
    ) -> None:
        """The session is left as it is. Raises BadExample."""
        scratch = session.fresh()
        scratch.dialect = session.dialect  # once it is chosen, no run is compared with the other
        self._puzzle = _puzzle(scratch, cases)
        self._examples = len(cases) if isinstance(self._puzzle, Examples) else 0
        self._seconds = seconds or DEFAULT_SECONDS
        self._findings = Findings(self._puzzle.verify)
        self._ending = Ending.NOT_YET
        self._complete = 0, 0
        self._ticks = 0

    @property
    def report(self) -> Report:
        """How things stand, during the search or after it."""
        answers = self._findings.answers
        return Report(answers, self._ending, self._seconds, self._examples, *self._complete)

    def run(self, show_progress: Callable[[Report, float], None] = lambda *shown: None) -> None:
        """Progress is a report, and the seconds gone. An interrupt is noted, and passed on."""
        start = perf_counter()
        budget = Budget(self._puzzle.limits, deadline=start + self._seconds)
        next_report = start + SECONDS_BETWEEN_REPORTS

        def tick() -> None:
            nonlocal next_report
            self._ticks += 1
            if self._ticks == TICKS_FOR_LONGER_ANSWERS:
                self._findings.want_only_the_shortest()
            budget.check_time()
            if (now := perf_counter()) > next_report:
                next_report = now + SECONDS_BETWEEN_REPORTS
                show_progress(self.report, now - start)

        try:
            with _running_on(budget):
                *first_looks, whole = self._puzzle.spaces(self._findings)
                for space in first_looks:
                    self._glance_at(space, tick)
                self._explore(whole, tick)
            self._ending = Ending.FINISHED
        except OutOfTime:
            self._ending = Ending.OUT_OF_TIME
        except KeyboardInterrupt:
            self._ending = Ending.INTERRUPTED
            raise

    def _glance_at(self, space: Space, tick: Callable[[], None]) -> None:
        explorer = Explorer(space, self._findings, tick)
        while not explorer.is_done and self._ticks < TICKS_FOR_A_FIRST_LOOK:
            explorer.deepen()

    def _explore(self, space: Space, tick: Callable[[], None]) -> None:
        explorer = Explorer(space, self._findings, tick)
        while not explorer.is_done:
            tick()
            explorer.deepen()
            self._complete = max(explorer.complete_bytes, 0), explorer.weight
