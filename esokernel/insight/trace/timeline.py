"""A finished recording, in which any step can be looked at or searched for."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from esokernel.engine.errors import InternalError
from esokernel.insight.trace.moments import Moment
from esokernel.insight.trace.places import Footprint, Place
from esokernel.insight.trace.replay import Recording, Replay

NEIGHBOURS = 20  # on each side, which are kept for someone who goes step by step


class Goal(NamedTuple):
    """A kind of step to search for."""

    is_met: Callable[[Place, bool], bool]  # takes a step's place, and whether it printed
    may_be_in: Callable[[Footprint], bool]


class Trace:
    """A step that fails is the last. An interrupted run ends with the last one it finished."""

    def __init__(
        self,
        recording: Recording,
        source: str,
        start: int,
        failure: Moment | None,
        was_interrupted: bool,
    ) -> None:
        self.language, self.depths = recording.language, recording.depths
        self.source, self.start = source, start
        self.steps = recording.steps + bool(failure)
        self.error = failure.error if failure else None
        self.was_interrupted = was_interrupted
        self.recording = recording
        self._failure = failure
        self._recent: dict[int, Moment] = {}

    def raise_if_stopped(self) -> None:
        """End as the run did."""
        if self.error:
            raise self.error
        if self.was_interrupted:
            raise KeyboardInterrupt

    def moment(self, number: int) -> Moment:
        return self.moments(number, number)[0]

    def moments(self, first: int, last: int) -> list[Moment]:
        """The moments from step `first` to `last`, both included, as far as the run has them."""
        numbers = range(max(first, 0), min(last, self.steps) + 1)
        found = {number: moment for number in numbers if (moment := self._known(number))}
        missing = [number for number in numbers if number not in found]
        for number in missing:
            if number not in found:
                found |= self._worked_out(number, missing[-1])
        if missing:
            self._recent = found
        return [found[number] for number in numbers]

    def _known(self, number: int) -> Moment | None:
        checkpoints = self.recording.checkpoints
        moment = checkpoints[checkpoints.index_for(number)].moment
        if moment.number == number:
            return moment
        return self.recording.moments.get(number) or self._recent.get(number)

    def _worked_out(self, first: int, last: int) -> dict[int, Moment]:
        """Step `first`, and as many up to `last` as one replay reaches."""
        recording = self.recording
        if self._failure and first == self._failure.number:
            return {first: self._failure._replace(state=self.moment(first - 1).state)}
        index = recording.checkpoints.index_for(first)
        checkpoint, stretch = recording.checkpoints[index], self._to_replay(index)
        margin = NEIGHBOURS if {first - 1, first + 1} & self._recent.keys() else 0
        replay = Replay(recording, first - margin, min(last + margin, stretch[-1]))
        found = {moment.number: moment for moment in replay.run(checkpoint)}
        if first not in found:
            error = InternalError("this step did not happen again when the run was replayed")
            found[first] = Moment(first, checkpoint.moment.state, error=error)
        return found

    def _stretch(self, index: int) -> range:
        """The steps after a checkpoint, up to and with the next one's."""
        checkpoints = self.recording.checkpoints
        following = checkpoints[index + 1 : index + 2]
        last = following[0].moment.number if following else self.recording.steps
        return range(checkpoints[index].moment.number + 1, last + 1)

    def _to_replay(self, index: int) -> range:
        """A stretch without the known steps at its end. One slow step is always among those."""
        numbers = self._stretch(index)
        while numbers and self._known(numbers[-1]):
            numbers = numbers[:-1]
        return numbers

    def find(self, goal: Goal, start: int, direction: int) -> int | None:
        """The nearest step after `start` that meets the goal or, with direction -1, before it."""
        numbers = range(start + 1, self.steps + 1) if direction > 0 else range(1, start)
        return next(self._matches(goal, numbers, direction), None)

    def _matches(self, goal: Goal, numbers: range, direction: int) -> Iterator[int]:
        checkpoints = self.recording.checkpoints
        ending = [self.steps] if self.steps in numbers and _meets(goal, self._failure) else []
        yield from ending if direction < 0 else ()
        for index in range(len(checkpoints))[::direction]:
            wanted = _overlap(self._stretch(index), numbers)
            if wanted and goal.may_be_in(checkpoints[index].footprint):
                yield from self._matches_in(index, goal, wanted, direction)
        yield from ending

    def _matches_in(self, index: int, goal: Goal, wanted: range, direction: int) -> Iterator[int]:
        """The known steps nearest to the start of the search are tried before any replay."""
        for number in wanted[::direction]:
            if not (moment := self._known(number)):
                break
            wanted = wanted[1:] if direction > 0 else wanted[:-1]
            if _meets(goal, moment):
                yield number
        replayed, found = _overlap(self._to_replay(index), wanted), []

        def visit(number: int, place: Place, printed: bool) -> bool:
            if goal.is_met(place, printed) and number in replayed:
                found.append(number)
                return direction > 0
            return False

        if replayed:
            replay = Replay(self.recording, replayed.stop, replayed[-1], visit)
            replay.run(self.recording.checkpoints[index])
        found += [n for n in wanted[len(replayed) :] if _meets(goal, self._known(n))]
        yield from found[::direction]


def _meets(goal: Goal, moment: Moment | None) -> bool:
    return bool(moment and moment.place and goal.is_met(moment.place, moment.printed > 0))


def _overlap(a: range, b: range) -> range:
    return range(max(a.start, b.start), min(a.stop, b.stop))
