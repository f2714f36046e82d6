"""The kernel: it carries messages between ipykernel and a responder, and that is all."""

import json
import re
import signal
from _thread import interrupt_main
from contextlib import nullcontext
from functools import cache
from threading import current_thread, main_thread
from types import FrameType
from typing import TYPE_CHECKING, Any, ClassVar

import comm
from ipykernel.kernelbase import Kernel
from jupyter_client.jsonutil import json_default

from esokernel.engine.language import Language
from esokernel.kernel.courier import Courier
from esokernel.workbench.assistance import Reply
from esokernel.workbench.bench import unwatched
from esokernel.workbench.replies import OnPage, Responder

if TYPE_CHECKING:
    from esokernel.kernel.debugger import Debugger

# Not SIGINT, which could arrive late, and stop the very cell that the pause makes way for.
PAUSE = getattr(signal, "SIGUSR1", signal.SIGABRT)


def pack(message: object) -> bytes:
    """JSON in UTF-8. A lone surrogate has no UTF-8, and would cost the whole message."""
    text = json.dumps(message, default=json_default, ensure_ascii=False)
    try:
        return text.encode()
    except UnicodeEncodeError:
        return re.sub("[\ud800-\udfff]", "\ufffd", text).encode()


@cache
def _load_widgets() -> None:
    """It takes a seventh of a start, so it waits until the front end has had its first answer."""
    import ipywidgets

    ipywidgets.register_comm_target()  # a reloaded page asks it for the live widgets


class StackKernel(Kernel):
    stack_language: ClassVar[Language]

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)  # type: ignore[no-untyped-call]
        assert self.session is not None
        self.session.pack = pack
        self._execute_sleep = 0  # it waits for sys.stdout to drain, which cells never use
        self._courier = Courier()
        self._responder = Responder(self.stack_language, self)
        self._interrupts = self._responder.interrupts
        self._debugger: Debugger | None = None
        self.comm_manager = comm.get_comm_manager()
        for message_type in ("comm_open", "comm_msg", "comm_close"):
            self.shell_handlers[message_type] = self._comm_message
        self.shell_handlers["page_request"] = self._page_request
        self.control_handlers["page_pause_request"] = self._pause_request
        self._settling: str | None = None  # the page request that is being handled
        self._paused: str | None = None
        self.control_handlers["create_subshell_request"] = self._refuse_subshell

    def publish(self, kind: str, content: Reply) -> None:
        assert self.session is not None
        self.session.send(self.iopub_socket, kind, content, self.get_parent("shell"))

    def ask(self, prompt: str) -> str | None:
        try:
            return str(self.raw_input(prompt))
        except EOFError:
            return None

    def call_back_soon(self) -> None:
        self._courier.call_soon(self._responder.output.send_waiting)

    @property
    def kernel_info(self) -> Reply:
        return self._responder.kernel_info(has_debugger=True)

    async def kernel_info_request(self, stream: Any, ident: Any, parent: Any) -> None:
        await super().kernel_info_request(stream, ident, parent)  # type: ignore[no-untyped-call]
        self.io_loop.add_callback(_load_widgets)

    def _comm_message(self, stream: Any, ident: Any, parent: Any) -> None:
        _load_widgets()
        getattr(self.comm_manager, parent["header"]["msg_type"])(stream, ident, parent)

    def pre_handler_hook(self) -> None:
        self._interrupts.pending = False
        signal.signal(signal.SIGINT, self._interrupts.on_signal)
        signal.signal(PAUSE, self._on_pause)

    def post_handler_hook(self) -> None:
        """The handler stays: outside a cell it only takes note."""

    async def interrupt_request(self, stream: Any, ident: Any, parent: Any) -> None:
        """ipykernel's own sends a signal, which it cannot do on Windows."""
        assert self.session is not None
        interrupt_main()
        self.session.send(stream, "interrupt_reply", {"status": "ok"}, parent, ident)

    async def execute_request(self, stream: Any, ident: Any, parent: Any) -> None:
        content = parent["content"]
        if not content.get("silent") and not content.get("store_history", True):
            self.execution_count -= 1  # the base class is about to count it all the same
        await super().execute_request(stream, ident, parent)  # type: ignore[no-untyped-call]

    async def do_execute(
        self,
        code: str,
        silent: bool,
        store_history: bool = True,
        user_expressions: dict[str, str] | None = None,
        allow_stdin: bool = False,
        *,
        cell_meta: Any = None,
        cell_id: str | None = None,
    ) -> Reply:
        self._allow_stdin = allow_stdin
        request = self.get_parent("shell")["content"]
        page_id = self._metadata("pageId")
        page = OnPage(page_id, self._next_count) if page_id else None
        watching = self._debugger.watching(code) if self._debugger else nullcontext(unwatched)
        with watching as watch:
            return self._responder.execute(request, self.execution_count, cell_id, watch, page=page)

    def _metadata(self, key: str) -> Any:
        return (self.get_parent("shell").get("metadata") or {}).get(key)

    def _next_count(self) -> int:
        self.execution_count += 1
        return self.execution_count

    async def _page_request(self, stream: Any, ident: Any, parent: Any) -> None:
        assert self.session is not None
        self._settling = parent["header"]["msg_id"]
        self._on_pause(PAUSE, None)  # the pause may have overtaken it
        try:
            reply = self._responder.page(parent["content"])
        finally:
            self._settling = None
        self.session.send(stream, "page_reply", reply, parent, ident)

    async def _pause_request(self, stream: Any, ident: Any, parent: Any) -> None:
        """The user has asked for something, so a page request must stop running cells."""
        self._paused = parent["content"].get("request")
        interrupt_main(PAUSE)

    def _on_pause(self, number: int, frame: FrameType | None) -> None:
        if self._settling and self._settling == self._paused:
            self._interrupts.on_signal(number, frame)

    async def do_complete(self, code: str, cursor_pos: int) -> Reply:
        return self._responder.complete({"code": code, "cursor_pos": cursor_pos})

    async def do_inspect(
        self, code: str, cursor_pos: int, detail_level: int = 0, omit_sections: Any = ()
    ) -> Reply:
        request = {"code": code, "cursor_pos": cursor_pos}
        return self._responder.inspect(request, self._metadata("cellId"), self._metadata("pageId"))

    async def do_is_complete(self, code: str) -> Reply:
        return self._responder.is_complete({"code": code})

    async def do_history(self, *args: Any, **request: Any) -> Reply:
        return self._responder.history(request)

    async def do_debug_request(self, msg: Reply) -> Reply:
        if not self._debugger:
            from esokernel.kernel.debugger import Debugger

            self._debugger = Debugger(self._responder.workbench, self._publish_debug_event)
        return self._debugger.respond(msg)

    async def do_shutdown(self, restart: bool) -> Reply:
        if self._interrupts.are_allowed:
            interrupt_main()  # an endless loop would keep the process alive
        return {"status": "ok", "restart": restart}

    def _publish_debug_event(self, event: Reply) -> None:
        if current_thread() is not main_thread():
            self.send_response(self.iopub_socket, "debug_event", event)
            return
        with self._interrupts.deferred():
            self._responder.output.flush()
            self.send_response(self.iopub_socket, "debug_event", event)

    async def _refuse_subshell(self, stream: Any, ident: Any, parent: Any) -> None:
        """Two threads must never run cells on one stack."""
        assert self.session is not None
        content = {
            "ename": "Unsupported",
            "evalue": "this kernel has no subshells",
            "traceback": [],
        }
        self.session.send(
            stream, "create_subshell_reply", {"status": "error"} | content, parent, ident
        )


def kernel_for(language: Language) -> type[StackKernel]:
    return type(f"{language.name.title()}Kernel", (StackKernel,), {"stack_language": language})
