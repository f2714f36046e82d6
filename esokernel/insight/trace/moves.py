"""Ways to move about in a trace. Each takes a step's number and a direction, 1 or -1, and gives
the step to go to, or None if there is none."""

from collections.abc import Iterator

from esokernel.engine.bytecode.lowering import loop_ends
from esokernel.engine.bytecode.steps import Step
from esokernel.insight.trace.moments import Moment
from esokernel.insight.trace.places import Extent, Place
from esokernel.insight.trace.timeline import Goal, Trace

MOST_AT_ONCE = 4096


def to_output(trace: Trace, number: int, direction: int) -> int | None:
    goal = Goal(lambda _, printed: printed, lambda footprint: footprint.printed)
    return trace.find(goal, number, direction)


def to_same_instruction(trace: Trace, number: int, direction: int) -> int | None:
    if not (here := trace.moment(number).place):
        return None
    goal = Goal(
        lambda place, _: place.position == here.position and place.string == here.string,
        lambda footprint: footprint.may_have(here),
    )
    return trace.find(goal, number, direction)


def over_loop(trace: Trace, number: int, direction: int) -> int | None:
    """To the first step beyond a loop, or to the run's end if that comes first.

    The loop is the one that a single step would enter, or else the innermost around this step, or
    else the next to come.
    """
    if not (chosen := _Loops(trace).choose(number, direction)):
        return None
    start, loop = chosen

    def is_outside(place: Place, printed: bool) -> bool:
        if place.calls == loop.calls:
            return place.position not in loop.positions
        return place.calls < loop.calls

    beyond = trace.find(Goal(is_outside, lambda f: f.leaves(loop)), start, direction)
    if beyond is None:
        return trace.steps if direction > 0 else 0
    if direction > 0:
        return beyond
    # That step may have called a string, whose steps come before the loop too.
    level = Goal(lambda place, _: place.calls <= loop.calls, lambda f: f.fewest_calls <= loop.calls)
    return (trace.find(level, beyond, 1) or start) - 1


class _Loops:
    def __init__(self, trace: Trace) -> None:
        self._trace = trace
        self._ends: dict[int, tuple[list[Step], dict[int, int]]] = {}  # by the id of the steps

    def choose(self, number: int, direction: int) -> tuple[int, Extent] | None:
        """A step that is in the loop, and the loop."""
        here = self._trace.moment(number)
        current = self._around(here)
        # Deep in strings, a moment leaves out some frames. A step away, those are still the same.
        left_out = range(1, here.frames[1].calls) if len(here.frames) > 1 else ()
        for moment in self._onwards(number, direction):
            loops = (loop for loop in self._around(moment) if loop.calls not in left_out)
            if entered := [loop for loop in loops if loop not in current]:
                return moment.number, entered[0]
            if current:
                return number, current[-1]
        return None

    def _onwards(self, number: int, direction: int) -> Iterator[Moment]:
        count = 1
        while moments := self._trace.moments(
            *sorted((number + direction, number + direction * count))
        ):
            yield from moments[::direction]
            number, count = number + direction * count, min(count * 8, MOST_AT_ONCE)

    def _around(self, moment: Moment) -> list[Extent]:
        """The loops around a step, outermost first."""
        loops = []
        for calls, steps, position, offset in moment.frames:
            if id(steps) not in self._ends:
                self._ends[id(steps)] = steps, loop_ends(steps)
            ends = self._ends[id(steps)][1]
            heads = sorted(head for head, end in ends.items() if head <= position < end)
            loops += [Extent(calls, range(offset + head, offset + ends[head])) for head in heads]
        return loops
