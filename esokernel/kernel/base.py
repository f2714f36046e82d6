"""The kernel: it adapts Jupyter's messages to a workbench, and that is all."""

import json
import re
import signal
from _thread import interrupt_main
from threading import current_thread, main_thread
from typing import Any, ClassVar

import comm
import ipywidgets
from ipykernel.kernelbase import Kernel
from jupyter_client.jsonutil import json_default

from esokernel import __version__
from esokernel.engine.errors import ProgramError, as_program_error
from esokernel.engine.language import Language
from esokernel.kernel import assistance
from esokernel.kernel.assistance import InputHistory, Reply
from esokernel.kernel.cell import Interrupted, cannot_ask
from esokernel.kernel.debugger import Debugger
from esokernel.kernel.interrupts import Interrupts
from esokernel.kernel.output import BatchedOutput
from esokernel.kernel.workbench import Workbench, error_lines
from esokernel.session import Console, Session
from esokernel.views.stack_table import state_view


def pack(message: object) -> bytes:
    """JSON in UTF-8. A lone surrogate has no UTF-8, and would cost the whole message."""
    text = json.dumps(message, default=json_default, ensure_ascii=False)
    try:
        return text.encode()
    except UnicodeEncodeError:
        return re.sub("[\ud800-\udfff]", "\ufffd", text).encode()


def _error_content(error: ProgramError) -> Reply:
    first, *rest = error_lines(error)
    return {
        "ename": error.name,
        "evalue": error.message,
        "traceback": [f"\x1b[31m{first}\x1b[0m", *rest],
    }


class StackKernel(Kernel):
    implementation = "esokernel"
    implementation_version = __version__
    stack_language: ClassVar[Language]

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)  # type: ignore[no-untyped-call]
        assert self.session is not None
        self.session.pack = pack
        self._execute_sleep = 0  # it waits for sys.stdout to drain, which cells never use
        self._workbench = Workbench(self.stack_language, self._publish_display)
        self._interrupts = Interrupts()
        self._output = BatchedOutput(self._publish_stream)
        self._history = InputHistory()
        self._debugger = Debugger(self._workbench.session, self._publish_debug_event)
        self.comm_manager = comm.get_comm_manager()
        for message_type in ("comm_open", "comm_msg", "comm_close"):
            self.shell_handlers[message_type] = getattr(self.comm_manager, message_type)
        ipywidgets.register_comm_target()  # a reloaded page asks it for the live widgets
        self.control_handlers["create_subshell_request"] = self._refuse_subshell

    @property
    def kernel_info(self) -> Reply:
        return {
            "protocol_version": "5.3",
            "implementation": self.implementation,
            "implementation_version": self.implementation_version,
            "language_info": self.language_info,
            "banner": f"{self.stack_language.title}, on esokernel {__version__}. Try %help.",
            "help_links": [],
            "debugger": True,
            "supported_features": ["debugger"],
        }

    def pre_handler_hook(self) -> None:
        self._interrupts.pending = False
        signal.signal(signal.SIGINT, self._interrupts.on_signal)

    def post_handler_hook(self) -> None:
        """The handler stays: outside a cell it only takes note."""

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
        self._request = self.get_parent("shell")
        if store_history and not silent:
            self._history.add(self.execution_count, code)
        console = Console((lambda text: None) if silent else self._output.write, self._ask)
        with self._debugger.watching(code) as watcher:
            cell = self._workbench.run(code, console, cell_id, watcher, self._interrupts.allowed)
        self._output.flush()
        error = cell.error
        if not silent:
            try:
                self._workbench.show(cell)
            except Exception as fault:
                error = as_program_error(fault)
                error.message = f"showing the result {error.message}"
        reply: Reply = {"status": "ok", "execution_count": self.execution_count}
        if error:
            if not silent:
                self.send_response(self.iopub_socket, "error", _error_content(error))
            return reply | {"status": "error"} | _error_content(error)
        loaded = [{"source": "set_next_input", "text": cell.source, "replace": True}]
        answers = {name: self._evaluate(text) for name, text in (user_expressions or {}).items()}
        return reply | {"payload": loaded if cell.loaded else [], "user_expressions": answers}

    def _evaluate(self, expression: str) -> Reply:
        """A user expression runs on a copy of the state, and gives the table that results."""
        real = self._workbench.session
        copy = Session(real.language, real.dialect, real.limits)
        copy.state = real.state
        try:
            with self._interrupts.allowed():
                error = copy.run(expression).error
        except KeyboardInterrupt:
            error = Interrupted("the expression was stopped")
        if error:
            return {"status": "error"} | _error_content(error)
        view = state_view(real.language, copy.state, real.state)
        return {"status": "ok", "data": view.bundle(), "metadata": {}}

    def _ask(self, prompt: str) -> str | None:
        if not self._allow_stdin:
            raise cannot_ask()
        with self._interrupts.deferred():
            self._output.flush()
        try:
            return f"{self.raw_input(prompt)}\n"
        except EOFError:
            return None

    def _publish_stream(self, text: str) -> None:
        assert self.session is not None
        self.session.send(
            self.iopub_socket, "stream", {"name": "stdout", "text": text}, self._request
        )

    def _publish_display(
        self, data: dict[str, object], display_id: str | None = None, update: bool = False
    ) -> None:
        transient = {"display_id": display_id} if display_id else {}
        content = {"data": data, "metadata": {}, "transient": transient}
        self.send_response(
            self.iopub_socket, "update_display_data" if update else "display_data", content
        )

    def _publish_debug_event(self, event: Reply) -> None:
        if current_thread() is not main_thread():
            self.send_response(self.iopub_socket, "debug_event", event)
            return
        with self._interrupts.deferred():
            self._output.flush()
            self.send_response(self.iopub_socket, "debug_event", event)

    async def do_complete(self, code: str, cursor_pos: int) -> Reply:
        return assistance.completion(self._workbench.session, code, min(cursor_pos, len(code)))

    async def do_inspect(
        self, code: str, cursor_pos: int, detail_level: int = 0, omit_sections: Any = ()
    ) -> Reply:
        return assistance.inspection(self._workbench.session, code, min(cursor_pos, len(code)))

    async def do_is_complete(self, code: str) -> Reply:
        return assistance.completeness(self._workbench.session, code)

    async def do_history(self, *args: Any, **request: Any) -> Reply:
        return self._history.reply(request)

    async def do_debug_request(self, msg: Reply) -> Reply:
        return self._debugger.respond(msg)

    async def do_shutdown(self, restart: bool) -> Reply:
        if self._interrupts.are_allowed:
            interrupt_main()  # an endless loop would keep the process alive
        return {"status": "ok", "restart": restart}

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
    """A language's own kernel: the base, and a description of the language."""
    language_info = {
        "name": language.name,
        "version": __version__,
        "mimetype": language.mime_type,
        "file_extension": language.extension,
        "pygments_lexer": language.name,
        "codemirror_mode": language.name,
    }
    attributes = {"stack_language": language, "language_info": language_info}
    return type(f"{language.name.title()}Kernel", (StackKernel,), attributes)
