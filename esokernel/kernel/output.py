"""Sends a cell's output in batches, and leaves out the middle of a flood."""

import time
from collections import deque
from collections.abc import Callable
from queue import SimpleQueue
from threading import Lock, Thread

SECONDS_BETWEEN_BATCHES = 0.05
# In characters. Even at six bytes each, they stay under Jupyter Server's rate limit.
START_KEPT = 100_000
END_KEPT = 10_000


class BatchedOutput:
    """A thread sends what has been written, so that it shows while a loop is still running."""

    def __init__(self, send: Callable[[str], None]) -> None:
        self._send = send
        self._waiting: deque[str] = deque()
        self._end: list[str] = []
        self._written = 0
        self._sending = Lock()
        # Unlike an Event, this takes no lock that an interrupt could leave held.
        self._wake: SimpleQueue[None] = SimpleQueue()
        Thread(target=self._send_batches, name="esokernel output", daemon=True).start()

    def write(self, text: str) -> None:
        room = START_KEPT - self._written
        self._written += len(text)
        if room > 0:
            self._waiting.append(text[:room])
            if self._wake.empty():
                self._wake.put(None)
        if len(text) > room:
            self._end.append(text[max(room, len(text) - END_KEPT, 0) :])
            if len(self._end) > 256:
                self._end = ["".join(self._end)[-END_KEPT:]]

    def flush(self) -> None:
        """Send everything, the end of a flood included. What is written next starts afresh."""
        end = "".join(self._end)[-END_KEPT:]
        if (left_out := self._written - START_KEPT - len(end)) > 0:
            self._waiting.append(f"\n[… {left_out:,} characters of output left out …]\n")
        self._waiting.append(end)
        self._end, self._written = [], 0
        self._send_waiting()

    def _send_waiting(self) -> None:
        with self._sending:
            if text := "".join([self._waiting.popleft() for _ in range(len(self._waiting))]):
                self._send(text)

    def _send_batches(self) -> None:
        while True:
            self._wake.get()
            time.sleep(SECONDS_BETWEEN_BATCHES)
            self._send_waiting()
