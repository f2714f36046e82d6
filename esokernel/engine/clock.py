"""The time, as a program sees it."""

import time

from esokernel.engine.limits import budget

SECONDS_A_NAP = 0.02


class Clock:
    """The real one. A run that must not wait, or must repeat another, is given its own."""

    def now(self) -> float:
        return time.time()

    def sleep(self, seconds: int) -> None:
        # In naps, since a browser cannot interrupt a sleep, and nor can a deadline.
        start = time.monotonic()
        while time.monotonic() - start < seconds:
            budget().check_time()
            time.sleep(SECONDS_A_NAP)


class NeverWaits(Clock):
    """For a run that is only a trial."""

    def sleep(self, seconds: int) -> None:
        pass
