"""Sends a cell's output in batches, and leaves out the middle of a flood."""

from collections import deque
from collections.abc import Callable
from threading import Lock

from esokernel.engine.output import CAN_WAIT

# In characters. Even at six bytes each, they stay under Jupyter Server's rate limit.
START_KEPT = 100_000
END_KEPT = 10_000


class BatchedOutput:
    """Once `wake` is called, the host calls `send_waiting`: from a thread or a signal's handler."""

    def __init__(self, send: Callable[[str], None], wake: Callable[[], None]) -> None:
        self._send = send
        self._wake = wake
        self._waiting: deque[str] = deque()
        self._end: list[str] = []
        self._written = 0
        self._has_woken = False
        self._sending = Lock()

    def write(self, text: str) -> object:
        room = START_KEPT - self._written
        self._written += len(text)
        if room > 0:
            self._waiting.append(text[:room])
            if not self._has_woken:
                self._has_woken = True
                self._wake()
        if len(text) > room:
            self._end.append(text[max(room, len(text) - END_KEPT, 0) :])
            if len(self._end) > 256:
                self._end = ["".join(self._end)[-END_KEPT:]]
        return CAN_WAIT if room <= 0 else None  # the middle of a flood is not shown anyway

    def flush(self) -> None:
        """Send everything, the end of a flood included. What is written next starts afresh."""
        end = "".join(self._end)[-END_KEPT:]
        if (left_out := self._written - START_KEPT - len(end)) > 0:
            self._waiting.append(f"\n[… {left_out:,} characters of output left out …]\n")
        self._waiting.append(end)
        self._end, self._written = [], 0
        with self._sending:
            self._send_batch()

    def send_waiting(self) -> None:
        """It never waits, since it may have broken into a flush, which sends everything anyway."""
        self._has_woken = False
        if self._sending.acquire(blocking=False):
            try:
                self._send_batch()
            finally:
                self._sending.release()

    def _send_batch(self) -> None:
        self._has_woken = False
        if text := "".join([self._waiting.popleft() for _ in range(len(self._waiting))]):
            self._send(text)
