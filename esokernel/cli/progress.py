"""How a long command is going."""

import sys


class ProgressLine:
    """One line on a terminal, which each report writes over."""

    def __init__(self) -> None:
        self._width = 0

    def show(self, line: str) -> None:
        if sys.stderr.isatty():
            print(f"\r{line:{self._width}}", end="", file=sys.stderr, flush=True)
            self._width = max(self._width, len(line))

    def erase(self) -> None:
        if self._width:
            print(f"\r{'':{self._width}}\r", end="", file=sys.stderr, flush=True)
