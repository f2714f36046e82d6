"""Lets a cell wait for the page, which only ever answers later.

Where the browser can suspend WebAssembly, the cell simply waits. Elsewhere it is abandoned, which
changes nothing, and is run again with the answers so far, and with the times that it saw.
"""

import time
from array import array
from collections import deque
from itertools import count

from pyodide.ffi import can_run_sync, run_sync

from esokernel.browser.port import Json, Port
from esokernel.engine.clock import SECONDS_A_NAP, Clock
from esokernel.engine.limits import budget
from esokernel.workbench.replies import Responder


class Unanswered(BaseException):
    """Not an Exception, so that nothing takes it for the program's error."""


class Waiter(Clock):
    """One cell's questions and times.

    While it is suspended, other Python runs, and an interrupt must not be raised in that.
    """

    def __init__(self, port: Port, responder: Responder) -> None:
        self._port = port
        self._responder = responder
        self._can_suspend = can_run_sync()
        self._files: dict[str, Json] = {}  # each that the request has read, by its path
        self.move_on()

    def move_on(self) -> None:
        """To the next cell of a request. One that has ended is not run again."""
        self._answers: list[tuple[Json, Json]] = []  # each with its question
        self._to_repeat: deque[tuple[Json, Json]] = deque()
        self._times = array("d")
        self._readings = count()

    @property
    def is_repeating(self) -> bool:
        """Whether the cell has been here before, and has printed all this already."""
        return bool(self._to_repeat)

    def answer_to(self, question: Json) -> Json:
        with self._responder.interrupts.deferred():
            self._responder.output.flush()
            if self._can_suspend:
                return dict(run_sync(self._port.ask(question)))
        if self._to_repeat and self._to_repeat[0][0] == question:
            return self._to_repeat.popleft()[1]
        if question.get("read") in self._files:
            return self._files[question["read"]]
        raise Unanswered(question)

    async def prepare_to_repeat(self, unanswered: Unanswered) -> None:
        question = unanswered.args[0]
        answer = await self._port.ask(question)
        self._answers.append((question, answer))
        if "read" in question:
            self._files[question["read"]] = answer
        self._to_repeat, self._readings = deque(self._answers), count()

    def now(self) -> float:
        if self._can_suspend:
            return super().now()
        if (reading := next(self._readings)) == len(self._times):
            self._times.append(super().now())
        return self._times[reading]

    def sleep(self, seconds: int) -> None:
        start = time.monotonic()
        while not self.is_repeating and time.monotonic() - start < seconds:
            budget().check_time()
            with self._responder.interrupts.deferred():
                time.sleep(SECONDS_A_NAP)  # which suspends, where it can
