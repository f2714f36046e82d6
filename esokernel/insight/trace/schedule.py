"""Decides when the recorder takes a checkpoint. It goes by time, since a replay takes as long."""

from time import perf_counter

SHORTEST_STRETCH = 0.004
LONGEST_STRETCH = 0.02
STRETCHES_AT_LEAST = 16  # so that replaying the last costs a short run little
SHARE_FOR_COPYING = 0.2  # of the run's own time
FEW_STEPS = 500
SHARE_FOR_FOLLOWING = 0.1


class Schedule:
    """Times checkpoints, and says when to keep each step's moment as well.

    Large values leave room for few checkpoints, but they also make steps slow. Keeping each moment
    then costs little, and spares the replay.
    """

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
    def can_afford_copying(self) -> bool:
        return self._spent_copying <= self.seconds * SHARE_FOR_COPYING

    @property
    def follows_each_step(self) -> bool:
        return self._steps_to_follow > 0 and self._seconds_to_follow > 0

    def pause(self) -> None:
        self._paused = perf_counter()
        self.seconds += self._paused - self._resumed

    def resume(self) -> float:
        """Returns when to pause next, by `perf_counter`."""
        self._resumed = perf_counter()
        self._steps_to_follow -= 1
        self._seconds_to_follow -= self._resumed - self._paused
        if self.follows_each_step:
            return self._resumed
        return self._resumed + self._next_checkpoint - self.seconds

    def note_copying(self) -> None:
        """Count this pause as spent on a checkpoint that could share little."""
        self._spent_copying += perf_counter() - self._paused

    def begin_stretch(self, last_steps: int, is_large: bool) -> None:
        """Call this after a checkpoint, and when one has been put off."""
        seconds = self.seconds - self._last_checkpoint
        wanted = min(max(self.seconds / STRETCHES_AT_LEAST, SHORTEST_STRETCH), LONGEST_STRETCH)
        if is_large:  # memory that is held must be had afresh, which is slow
            wanted = LONGEST_STRETCH
        self._last_checkpoint, self._next_checkpoint = self.seconds, self.seconds + wanted
        is_slow = last_steps < FEW_STEPS * seconds / LONGEST_STRETCH
        self._steps_to_follow = FEW_STEPS if is_slow and is_large else 0
        self._seconds_to_follow, self._paused = seconds * SHARE_FOR_FOLLOWING, perf_counter()
