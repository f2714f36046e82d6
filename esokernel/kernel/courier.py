"""A thread that sends output while the cell's own thread is busy."""

import time
from collections.abc import Callable
from contextvars import Context, copy_context
from queue import SimpleQueue
from threading import Thread

SECONDS_BETWEEN_BATCHES = 0.05


class Courier:
    def __init__(self) -> None:
        # Unlike an Event, this takes no lock that an interrupt could leave held.
        self._errands: SimpleQueue[tuple[Context, Callable[[], None]]] = SimpleQueue()
        self._thread = Thread(target=self._run_errands, name="esokernel output", daemon=True)
        self._thread.start()

    def call_soon(self, errand: Callable[[], None]) -> None:
        # In the caller's context, by which ipykernel tells which cell is printing.
        self._errands.put((copy_context(), errand))

    def _run_errands(self) -> None:
        while True:
            context, errand = self._errands.get()
            time.sleep(SECONDS_BETWEEN_BATCHES)
            while not self._errands.empty():  # the cells before the last have sent their own
                context, errand = self._errands.get()
            context.run(errand)
