"""Builds every reply and output of Jupyter's protocol, for any host to carry."""

from typing import Protocol

from esokernel.engine.clock import Clock
from esokernel.engine.errors import EndOfInput, ProgramError, as_program_error
from esokernel.engine.language import Language
from esokernel.session import Console
from esokernel.version import __version__
from esokernel.views.markup import View
from esokernel.views.stack_table import state_view
from esokernel.workbench import assistance
from esokernel.workbench.assistance import Reply
from esokernel.workbench.bench import Watch, Workbench
from esokernel.workbench.cell import Interrupted
from esokernel.workbench.history import InputHistory
from esokernel.workbench.interrupts import Interrupts
from esokernel.workbench.output import BatchedOutput
from esokernel.workbench.showing import Presenter

ROLLED_BACK = "It is back to how it stood before this cell."


class Host(Protocol):
    def publish(self, kind: str, content: Reply) -> None:
        """Send a stream, display_data, update_display_data or error, for the current request."""

    def ask(self, prompt: str) -> str | None:
        """Wait for a line, and give it without its ending. None is the end of the input."""

    def call_back_soon(self) -> None:
        """Output is waiting: call the responder's `output.send_waiting` in about 50 ms."""


def language_info(language: Language) -> Reply:
    return {
        "name": language.name,
        "version": __version__,
        "mimetype": language.mime_type,
        "file_extension": language.extension,
        "pygments_lexer": language.name,
        "codemirror_mode": language.name,
    }


def _error_content(error: ProgramError) -> Reply:
    first, *rest = error.report(ROLLED_BACK if error.stack_text else "")
    return {
        "ename": error.name,
        "evalue": error.message,
        "traceback": [f"\x1b[31m{first}\x1b[0m", *rest],
    }


def _cannot_ask(prompt: str) -> str:
    hint = "Queue a line at the top of the cell: %input TEXT"
    raise EndOfInput("needs %input, since this front end cannot ask for a line", hint=hint)


class Responder:
    """Each public method takes a request's content, and gives its reply's."""

    def __init__(self, language: Language, host: Host) -> None:
        self.workbench = Workbench(language)
        self.interrupts = Interrupts()
        self.output = BatchedOutput(self._publish_stream, host.call_back_soon)
        self.clock = Clock()
        self._host = host
        self._presenter = Presenter(self.workbench.session, self._publish_display)
        self._history = InputHistory()

    def kernel_info(self, has_debugger: bool = False) -> Reply:
        language = self.workbench.session.language
        return {
            "status": "ok",
            "protocol_version": "5.3",
            "implementation": "esokernel",
            "implementation_version": __version__,
            "language_info": language_info(language),
            "banner": f"{language.title}, on esokernel {__version__}. Try %help.",
            "help_links": [],
            "debugger": has_debugger,
            "supported_features": ["debugger"] if has_debugger else [],
        }

    def execute(
        self,
        request: Reply,
        count: int,
        cell_id: str | None = None,
        watch: Watch = lambda cell: None,
        has_widgets: bool = True,
    ) -> Reply:
        """`count` is the execution count, which the host has announced."""
        code, silent = request["code"], request.get("silent", False)
        can_ask = request.get("allow_stdin", False)
        # With nobody to answer, nobody will press a button, and the file must stand on its own.
        live = can_ask and has_widgets and not silent
        if request.get("store_history", True) and not silent:
            self._history.add(count, code)
        ask = self._ask if can_ask else _cannot_ask
        console = Console(len if silent else self.output.write, ask, clock=self.clock)
        progress = self._show_progress if live else lambda view: None
        cell = self.workbench.run(code, console, cell_id, watch, self.interrupts.allowed, progress)
        self.output.flush()
        error = cell.error
        if not silent:
            try:
                self._presenter.show(cell, live)
            except Exception as fault:
                error = as_program_error(fault)
                error.message = f"showing the result {error.message}"
        reply: Reply = {"status": "ok", "execution_count": count}
        if error:
            if not silent:
                self._host.publish("error", _error_content(error))
            return reply | {"status": "error"} | _error_content(error)
        # Cases are on the file as it is at each run, so their cell keeps its %load.
        loaded = [{"source": "set_next_input", "text": cell.source, "replace": True}]
        expressions = request.get("user_expressions") or {}
        answers = {name: self._evaluate(text) for name, text in expressions.items()}
        return reply | {
            "payload": loaded if cell.loaded and not cell.cases else [],
            "user_expressions": answers,
        }

    def complete(self, request: Reply) -> Reply:
        return assistance.completion(self.workbench.session, *_code_and_cursor(request))

    def inspect(self, request: Reply, cell_id: str | None = None) -> Reply:
        return assistance.inspection(self.workbench, *_code_and_cursor(request), cell_id)

    def is_complete(self, request: Reply) -> Reply:
        return assistance.completeness(self.workbench.session, request["code"])

    def history(self, request: Reply) -> Reply:
        return self._history.reply(request)

    def _evaluate(self, expression: str) -> Reply:
        """A user expression runs on a copy of the state, and gives the table that results."""
        real = self.workbench.session
        scratch = real.scratch()
        try:
            with self.interrupts.allowed():
                error = scratch.run(expression).error
        except KeyboardInterrupt:
            error = Interrupted("the expression was stopped")
        if error:
            return {"status": "error"} | _error_content(error)
        view = state_view(real.language, scratch.state, real.state)
        return {"status": "ok", "data": view.bundle(), "metadata": {}}

    def _ask(self, prompt: str) -> str | None:
        with self.interrupts.deferred():
            self.output.flush()
        line = self._host.ask(prompt)
        return None if line is None else f"{line}\n"

    def _show_progress(self, view: View) -> None:
        with self.interrupts.deferred():
            self._presenter.show_progress(view)

    def _publish_stream(self, text: str) -> None:
        self._host.publish("stream", {"name": "stdout", "text": text})

    def _publish_display(
        self, data: dict[str, object], display_id: str | None = None, update: bool = False
    ) -> None:
        transient = {"display_id": display_id} if display_id else {}
        content = {"data": data, "metadata": {}, "transient": transient}
        self._host.publish("update_display_data" if update else "display_data", content)


def _code_and_cursor(request: Reply) -> tuple[str, int]:
    code: str = request["code"]
    cursor = request.get("cursor_pos")
    return code, len(code) if cursor is None else max(0, min(cursor, len(code)))
