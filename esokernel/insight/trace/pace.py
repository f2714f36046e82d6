"""When the recorder looks up from the steps. It goes by time, since a replay takes as long."""

from time import perf_counter

SHORTEST_STRETCH = 0.004
LONGEST_STRETCH = 0.02
STRETCHES_AT_LEAST = 16  # so that replaying the last costs a short run little
SHARE_FOR_COPYING = 0.2  # of the run's own time
SECONDS_OF_GRACE = 0.1  # so that one copy of a deep stack does not put off the next checkpoint
FEW_STEPS = 500
MANY_BYTES = 200_000
SHARE_FOR_FOLLOWING = 0.1


class Pace:
    """Large values leave room for few checkpoints, but they also make steps slow. So after a
    stretch of that kind, describing each step as it runs costs little, and spares the replay."""

    def __init__(self) -> None:
        self.seconds = 0.0  # that the run has taken, without the pauses
        self._resumed = self._paused = perf_counter()
        self._last_checkpoint = self._next_checkpoint = 0.0
        self._spent_copying = 0.0
        self._steps_to_follow = 0
        self._seconds_to_follow = 0.0

    @property
    def wants_checkpoint(self) -> bool:
        return self.seconds >= self._next_checkpoint

    @property
    def follows_each_step(self) -> bool:
        return self._steps_to_follow > 0 and self._seconds_to_follow > 0

    def pause(self) -> None:
        self._paused = perf_counter()
        self.seconds += self._paused - self._resumed

    def resume(self) -> float:
        """Returns when to look up next, by `perf_counter`."""
        self._resumed = perf_counter()
        self._steps_to_follow -= 1
        self._seconds_to_follow -= self._resumed - self._paused
        if self.follows_each_step:
            return self._resumed
        return self._resumed + self._next_checkpoint - self.seconds

    def note_checkpoint(self, steps: int, work: int, size: int) -> None:
        """It ends a stretch of `steps`, took `work` values to copy, and holds `size` bytes."""
        now, stretch = perf_counter(), self.seconds - self._last_checkpoint
        if work > steps:  # otherwise waiting longer would only make the next one larger
            self._spent_copying += now - self._paused
        wanted = min(max(self.seconds / STRETCHES_AT_LEAST, SHORTEST_STRETCH), LONGEST_STRETCH)
        affordable = self._spent_copying / SHARE_FOR_COPYING - min(self.seconds, SECONDS_OF_GRACE)
        self._last_checkpoint = self.seconds
        self._next_checkpoint = max(self.seconds + wanted, affordable)
        is_slow = steps < FEW_STEPS * stretch / LONGEST_STRETCH
        self._steps_to_follow = FEW_STEPS if is_slow and size > MANY_BYTES else 0
        self._seconds_to_follow, self._paused = stretch * SHARE_FOR_FOLLOWING, now
