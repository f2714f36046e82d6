"""Keeps the checkpoints that a replay can start from, and thins them to bound their memory."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field

from esokernel.engine.input import Bookmark
from esokernel.engine.limits import MEGABYTE
from esokernel.engine.tape import Cue
from esokernel.insight.trace.moments import Moment
from esokernel.insight.trace.places import Footprint
from esokernel.insight.trace.snapshots import Snapshot

MOST_BYTES = 200 * MEGABYTE  # beside one copy of the run's largest state
BYTES_A_CHECKPOINT = 64 * 1024  # without its snapshot


@dataclass(slots=True)
class Checkpoint:
    """The whole state after a step. Its stretch is the steps from there to the next checkpoint."""

    moment: Moment
    snapshot: Snapshot
    segment: int
    input: Bookmark
    cue: Cue
    writes: Sequence[tuple[int, str]]  # since the step: a program's closing report
    seconds: float  # that the run had taken
    footprint: Footprint = field(default_factory=Footprint)  # of its stretch
    bytes: int = 0  # beside the checkpoint before it
    own_bytes: int = 0  # that dropping it would free


class Checkpoints(list[Checkpoint]):
    """A run's checkpoints, in order. An interrupt at any point leaves them fit to use."""

    def __init__(self) -> None:
        self.bytes = 0
        self._largest_state = 0

    def index_for(self, number: int) -> int:
        """The index of the last checkpoint at or before this step."""
        return bisect_right(self, number, key=lambda checkpoint: checkpoint.moment.number) - 1

    def add(self, checkpoint: Checkpoint) -> None:
        self.append(checkpoint)
        self._weigh(len(self) - 1)
        if self.bytes > MOST_BYTES + self._largest_state:
            whole = checkpoint.snapshot.bytes_beside(None)
            self._largest_state = max(self._largest_state, whole)
        while len(self) > 2 and self.bytes > MOST_BYTES + self._largest_state:
            self._drop(min(range(1, len(self) - 1), key=self._loss))

    def _loss(self, index: int) -> float:
        """The longest replay that dropping it would leave, for each byte that it would free."""
        return (self[index + 1].seconds - self[index - 1].seconds) / self[index].own_bytes

    def _drop(self, index: int) -> None:
        earlier, dropped = self[index - 1 : index + 1]
        earlier.footprint = earlier.footprint.joined(dropped.footprint)
        del self[index]
        self.bytes -= dropped.bytes
        self._weigh(index)
        if index + 1 < len(self):
            self._weigh_alone(index)

    def _weigh(self, index: int) -> None:
        """Call this when the checkpoint has a new one before it."""
        checkpoint, weight = self[index], self._beside(index, index - 1)
        self.bytes += weight - checkpoint.bytes
        checkpoint.bytes = weight
        if index > 1:
            self._weigh_alone(index - 1)

    def _weigh_alone(self, index: int) -> None:
        freed = self[index].bytes + self[index + 1].bytes - self._beside(index + 1, index - 1)
        self[index].own_bytes = max(freed, BYTES_A_CHECKPOINT)

    def _beside(self, index: int, other: int) -> int:
        snapshot = self[other].snapshot if other >= 0 else None
        return BYTES_A_CHECKPOINT + self[index].snapshot.bytes_beside(snapshot)
