"""Runs one search from start to end: reads the problem, watches the clock, and reports."""

import gc
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import takewhile
from math import inf
from time import perf_counter

from esokernel.engine.errors import OutOfTime
from esokernel.engine.limits import Budget, spending
from esokernel.insight.cases import Case
from esokernel.insight.search.enumerator import Enumerator
from esokernel.insight.search.examples import ExampleProblem
from esokernel.insight.search.findings import UNBOUNDED, BadExample, Ending, Findings, Report
from esokernel.insight.search.shuffles import ShuffleProblem, read_shuffle
from esokernel.insight.search.space import Space
from esokernel.session import Session

DEFAULT_SECONDS = 10.0
SECONDS_BETWEEN_REPORTS = 0.25
# Effort is counted in ticks and not in time, so that a search that ends by itself ends alike.
TICKS_FOR_LONGER_ANSWERS = 10_000
TICKS_FOR_A_LOOK = 150_000
TICKS_FOR_A_CHAIN = 40_000
TICKS_A_TURN = 2_000
TICKS_A_SAFE_TURN = 10_000  # its ticks are quicker, since it has no move on the whole stack
OBJECTS_BETWEEN_COLLECTIONS = 200_000


def read_seconds(text: str) -> float:
    """Raises ValueError."""
    if not (re.fullmatch(r"[0-9]{0,6}\.?[0-9]+", text) and float(text) > 0):
        raise ValueError(f"takes a time in seconds that is above 0, not {text[:40]!r}")
    return float(text)


def _problem(session: Session, cases: Sequence[Case]) -> ExampleProblem | ShuffleProblem:
    for case in cases:
        if shuffle := read_shuffle(session, case):
            if len(cases) > 1:
                raise BadExample("takes a shuffle by itself, with no other example", case.span)
            return ShuffleProblem(session, shuffle)
    return ExampleProblem(session, cases)


@contextmanager
def _collecting_rarely() -> Iterator[None]:
    """A search makes millions of tuples and hardly a cycle, so looking for those is a waste."""
    thresholds = gc.get_threshold()
    try:
        gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
        yield
    finally:
        gc.set_threshold(*thresholds)


class Search:
    def __init__(
        self, session: Session, cases: Sequence[Case], seconds: float | None = None
    ) -> None:
        """The session is left as it is. Raises BadExample."""
        scratch = session.fresh()
        scratch.dialect = session.dialect  # once it is chosen, no run is compared with the other
        self._problem = _problem(scratch, cases)
        self._examples = len(cases) if isinstance(self._problem, ExampleProblem) else 0
        self._seconds = seconds or DEFAULT_SECONDS
        self._findings = Findings(self._problem.verify)
        self._ending = Ending.NOT_YET
        self._complete = 0, -1
        self._safe_bytes: int | None = None
        self._ticks = 0

    @property
    def report(self) -> Report:
        """How things stand, during the search or after it."""
        answers, reach = self._findings.answers, (*self._complete, self._safe_bytes)
        return Report(answers, self._ending, self._seconds, self._examples, *reach)

    def run(self, show_progress: Callable[[Report, float], None] = lambda *shown: None) -> None:
        """Progress is a report, and the seconds gone. An interrupt is noted, and passed on."""
        start = perf_counter()
        budget = Budget(self._problem.limits, deadline=start + self._seconds)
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
            with spending(budget), _collecting_rarely():
                *first_looks, whole = self._problem.spaces(self._findings)
                for space in first_looks:
                    self._advance(Enumerator(space, self._findings, tick).run(), TICKS_FOR_A_LOOK)
                self._enumerate(whole, tick)
            self._ending = Ending.FINISHED
        except OutOfTime:
            self._ending = Ending.OUT_OF_TIME
        except KeyboardInterrupt:
            self._ending = Ending.INTERRUPTED
            raise

    def _advance(self, work: Iterator[None], ticks: float) -> None:
        """Go on with it for about so many ticks."""
        end = self._ticks + ticks
        for _ in work:
            if self._ticks >= end:
                return

    def _enumerate(self, space: Space, tick: Callable[[], None]) -> None:
        """While the shortest answer is unsafe, the search for a safe one has every second turn."""
        enumerator, safe_work = Enumerator(space, self._findings, tick), self._seek_safe(tick)
        turn_ends = TICKS_A_TURN
        for _ in enumerator.run():
            if enumerator.weight > self._complete[1]:
                self._complete = max(enumerator.complete_bytes, 0), enumerator.weight
            if self._findings.shortest_is_unsafe and self._ticks >= turn_ends:
                self._advance(safe_work, TICKS_A_SAFE_TURN)
                turn_ends = self._ticks + TICKS_A_TURN
        if self._findings.shortest_is_unsafe:
            self._advance(safe_work, TICKS_A_SAFE_TURN)
        # Where no safe answer is known by now there may be none, and that is not worth a wait.
        if self._findings.shortest_is_unsafe and self._findings.longest_safe < UNBOUNDED:
            self._advance(safe_work, inf)

    def _seek_safe(self, tick: Callable[[], None]) -> Iterator[None]:
        if isinstance(self._problem, ExampleProblem) and (space := self._problem.safe_space()):
            if not any(space.start):
                yield from self._look_for_a_chain(space, tick)
            enumerator = Enumerator(space, self._findings, tick)
            for _ in enumerator.run():
                self._safe_bytes = max(enumerator.complete_bytes, 0)
                yield
            self._safe_bytes = None

    def _look_for_a_chain(self, space: Space, tick: Callable[[], None]) -> Iterator[None]:
        """A constant is mostly built by one operation after another, on one spare value."""
        deepest, end = len(space.goal[0]) + 1, self._ticks + TICKS_FOR_A_CHAIN
        shallow = space._replace(admits=lambda stack: len(stack) <= deepest)
        work = Enumerator(shallow, self._findings, tick).run()
        return takewhile(lambda _: self._ticks < end, work)
