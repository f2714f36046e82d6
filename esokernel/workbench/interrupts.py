"""Lets an interrupt stop a running cell, and nothing else."""

from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType


class Interrupts:
    def __init__(self) -> None:
        self.are_allowed = False
        self.pending = False

    def on_signal(self, number: int, frame: FrameType | None) -> None:
        self.pending = True
        self._raise_if_due()

    def _raise_if_due(self) -> None:
        if self.are_allowed and self.pending:
            # Only once: a second interrupt must not break into the rollback.
            self.are_allowed = self.pending = False
            raise KeyboardInterrupt

    @contextmanager
    def allowed(self) -> Iterator[None]:
        try:
            self.are_allowed = True
            self._raise_if_due()
            yield
        finally:
            self.are_allowed = False

    @contextmanager
    def deferred(self) -> Iterator[None]:
        """For sending a message from inside `allowed`: half of one would corrupt the channel."""
        were_allowed, self.are_allowed = self.are_allowed, False
        yield
        self.are_allowed = were_allowed
        self._raise_if_due()
