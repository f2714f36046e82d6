"""Carries messages between the page and a responder, and that is all."""

import json
import signal
from collections.abc import Callable
from types import FrameType

import comm

from esokernel.browser.comms import comm_info, connect_widgets
from esokernel.browser.files import Mirror
from esokernel.browser.limits import BrowserLimits
from esokernel.browser.port import Json, Port, Worker
from esokernel.browser.waiting import Unanswered, Waiter
from esokernel.languages import find_language
from esokernel.workbench.replies import OnPage, Responder


class BrowserHost:
    """`folder` is the notebook's own, among the site's files."""

    def __init__(self, language: str, folder: str, worker: Worker) -> None:
        self._port = Port(worker)
        self._folder = folder
        self._count = 0
        connect_widgets(self._port)
        self._responder = Responder(find_language(language), self, BrowserLimits())
        self._waiter = Waiter(self._port, self._responder)
        signal.signal(signal.SIGINT, self._responder.interrupts.on_signal)
        signal.signal(signal.SIGALRM, self._on_alarm)

    def publish(self, kind: str, content: Json) -> None:
        if not (kind in ("stream", "page_cell") and self._waiter.is_repeating):
            self._port.send(kind, content)

    def ask(self, prompt: str) -> str | None:
        answer = self._waiter.answer_to({"prompt": prompt})
        if answer.get("interrupted"):
            raise KeyboardInterrupt
        return None if answer["line"] == "\x04" else str(answer["line"])  # Ctrl-D, as in ipykernel

    def call_back_soon(self) -> None:
        """The worker's alarm rings all through a request."""

    def _on_alarm(self, number: int, frame: FrameType | None) -> None:
        with self._responder.interrupts.deferred():
            self._responder.output.send_waiting()

    async def handle(self, text: str) -> None:
        message = json.loads(text)
        kind, request = message["header"]["msg_type"], message["content"]
        cell_id, page_id = map(message.get("metadata", {}).get, ("cellId", "pageId"))
        responder = self._responder
        responder.interrupts.pending = False
        handlers: dict[str, Callable[[Json], Json]] = {
            "kernel_info_request": lambda request: responder.kernel_info(),
            "inspect_request": lambda request: responder.inspect(request, cell_id, page_id),
            "page_request": responder.page,
            "complete_request": responder.complete,
            "is_complete_request": responder.is_complete,
            "history_request": responder.history,
            "comm_info_request": comm_info,
        }
        if kind == "execute_request":
            self._port.send("execute_reply", await self._execute(request, cell_id, page_id))
        elif kind in handlers:
            self._port.send(kind.replace("_request", "_reply"), handlers[kind](request))
        elif kind in ("comm_open", "comm_msg", "comm_close"):
            getattr(comm.get_comm_manager(), kind)(None, None, {**message, "buffers": []})

    async def _execute(self, request: Json, cell_id: str | None, page_id: str | None) -> Json:
        """With the site's files in place, and as many times over as waiting.py needs."""
        if not request.get("silent"):
            self._count += request.get("store_history", True)
            announcement = {"code": request["code"], "execution_count": self._count}
            self._port.send("execute_input", announcement)
        session = self._responder.workbench.session
        noted = set(session.divergences)
        self._responder.clock = self._waiter = Waiter(self._port, self._responder)
        page = OnPage(page_id, self._next_count) if page_id else None
        while True:
            mirror = Mirror(self._folder, self._waiter.answer_to)
            try:
                with mirror.in_place():
                    reply = self._responder.execute(request, self._count, cell_id, page=page)
            except Unanswered as unanswered:
                session.forget_divergences(session.divergences.keys() - noted)
                await self._waiter.prepare_to_repeat(unanswered)
            else:
                await self._save(mirror)
                return reply

    def _next_count(self) -> int:
        self._waiter.move_on()
        self._count += 1
        return self._count

    async def _save(self, mirror: Mirror) -> None:
        for change in mirror.changes():
            if failure := (await self._port.ask(change)).get("failure"):
                text = f"This browser did not keep {change['write']} after all: {failure}\n"
                self._port.send("stream", {"name": "stderr", "text": text})
