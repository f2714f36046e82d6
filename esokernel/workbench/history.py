"""The cells that have been run, for a console's history."""

from collections import deque
from fnmatch import fnmatchcase
from typing import Any

CELLS_IN_HISTORY = 1_000


class InputHistory:
    """The cells of this kernel's life, which counts as session 1."""

    def __init__(self) -> None:
        self._cells: deque[tuple[int, str]] = deque(maxlen=CELLS_IN_HISTORY)

    def add(self, number: int, source: str) -> None:
        self._cells.append((number, source))

    def reply(self, request: dict[str, Any]) -> dict[str, Any]:
        cells, access = list(self._cells), request.get("hist_access_type")
        if access == "range":
            start, stop = request.get("start") or 0, request.get("stop") or float("inf")
            is_ours = request.get("session") in (None, 0, 1)
            cells = [cell for cell in cells if is_ours and start <= cell[0] < stop]
        elif access == "search":
            pattern = (request.get("pattern") or "*").replace("[", "[[]")
            cells = [cell for cell in cells if fnmatchcase(cell[1], pattern)]
            if request.get("unique"):
                cells = sorted({source: (number, source) for number, source in cells}.values())
        if access != "range" and request.get("n") is not None:
            cells = cells[max(0, len(cells) - request["n"]) :]
        with_output = request.get("output")
        history = [(1, number, (text, None) if with_output else text) for number, text in cells]
        return {"status": "ok", "history": history}
