"""What the rule costs in a long notebook. The requests are those that the extension sends."""

import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from uuid import uuid4

from jupyter_client.manager import start_new_kernel
from measuring import seconds, show

CELLS = ["3 4+", "2*", "1+", ":", "+^"]
ALLOWED_FOR_THE_LINE = 0.05


class Notebook:
    def __init__(self, client: Any, length: int) -> None:
        self._client, self._page = client, uuid4().hex
        self.cells = {uuid4().hex: CELLS[number % len(CELLS)] for number in range(length)}
        order = list(self.cells)
        self.report(isWhole=True, order=order, sources=self.cells)

    def _send(self, kind: str, content: dict[str, Any], cell: str | None = None) -> str:
        metadata = {"cellId": cell, "pageId": self._page}
        message = self._client.session.msg(kind, content, metadata=metadata)
        self._client.shell_channel.send(message)
        return str(message["header"]["msg_id"])

    def _wait_for(self, request: str) -> Any:
        while True:
            message = self._client.get_iopub_msg(timeout=60)
            is_idle = message["content"].get("execution_state") == "idle"
            if is_idle and message["parent_header"].get("msg_id") == request:
                break
        while (reply := self._client.get_shell_msg())["parent_header"].get("msg_id") != request:
            assert reply["content"]["status"] == "ok", reply
        return reply["content"]

    def report(self, **content: Any) -> Any:
        return self._wait_for(self._send("page_request", {"page": self._page, **content}))

    def run_all(self) -> None:
        for cell, code in self.cells.items():
            content = {"code": code, "silent": False, "allow_stdin": True}
            last = self._send("execute_request", content, cell)
        self._wait_for(last)
        assert not self.report(seconds=1, follow=list(self.cells))["outOfDate"]

    def line_under_the_last(self) -> None:
        cell, code = list(self.cells.items())[-1]
        reply = self._wait_for(self._send("inspect_request", {"code": code, "cursor_pos": 2}, cell))
        assert reply["metadata"]["esokernel"]["kind"] == "fine", reply


@contextmanager
def notebook(length: int, replay: str) -> Iterator[Notebook]:
    manager, client = start_new_kernel(kernel_name="milkyway", stderr=subprocess.DEVNULL)
    try:
        client.execute_interactive(f"%replay {replay}", output_hook=lambda message: None)
        yield Notebook(client, length)
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def long_notebooks() -> None:
    times: dict[tuple[int, str], list[float]] = {(500, "on"): [], (500, "off"): [], (50, "on"): []}
    lines = []
    for _ in range(7):
        for kind, taken in times.items():
            with notebook(*kind) as opened:
                taken.append(seconds(opened.run_all))
                if kind == (500, "on"):
                    lines += [seconds(opened.line_under_the_last) for _ in range(3)]
    with notebook(500, "on") as opened:  # as when it is opened again, with its saved outputs
        opened.report(outputs={cell: {} for cell in opened.cells}, seconds=3)
        reopened = seconds(opened.line_under_the_last)
    on, off, short = map(min, times.values())
    show("Run All, over %replay off", on, off)
    show("Run All, 500 cells over 10 times 50", on, 10 * short)
    show("the line under cell 500, slowest", max(lines), ALLOWED_FOR_THE_LINE)
    show("the same, with no cell run", reopened, ALLOWED_FOR_THE_LINE)
