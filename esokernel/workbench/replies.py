"""Builds every reply and output of Jupyter's protocol, for any host to carry."""

import time
from collections.abc import Callable
from functools import cached_property, partial
from typing import TYPE_CHECKING, NamedTuple, Protocol

from esokernel.engine.clock import Clock
from esokernel.engine.errors import EndOfInput, as_program_error
from esokernel.engine.language import Language
from esokernel.engine.limits import Limits
from esokernel.session import Console
from esokernel.version import __version__
from esokernel.views.markup import View
from esokernel.views.stack_table import state_view
from esokernel.workbench import assistance
from esokernel.workbench.assistance import Reply, preview_on
from esokernel.workbench.bench import Watch, Workbench, unwatched
from esokernel.workbench.cell import Cell, Interrupted, Occasion
from esokernel.workbench.history import InputHistory
from esokernel.workbench.interrupts import Interrupts
from esokernel.workbench.output import BatchedOutput
from esokernel.workbench.showing import Presenter, error_content, outputs_of, stream

if TYPE_CHECKING:
    from esokernel.workbench.page.pages import Pages

# Starts the prompt of a cell above, which the extension shows in that cell.
PROMPT_FROM_ABOVE = "\u200b"
# Jupyter Server drops output past 3,000 messages in three seconds, and each cell sends two.
CELLS_ABOVE_AT_ONCE = 1_000
SECONDS_A_CELL_ABOVE = 0.004


class OnPage(NamedTuple):
    """Goes with a request from a page."""

    id: str
    # Each cell above that runs first takes the present execution count. This gives the next.
    next_count: Callable[[], int]


class Host(Protocol):
    def publish(self, kind: str, content: Reply) -> None:
        """Send an output, or a page_cell message, for the current request."""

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


def _cannot_ask(prompt: str) -> str:
    hint = "Queue a line at the top of the cell: %input TEXT"
    raise EndOfInput("needs %input, since this front end cannot ask for a line", hint=hint)


class Responder:
    """Each public method takes a request's content, and gives its reply's."""

    def __init__(self, language: Language, host: Host, limits: Limits | None = None) -> None:
        self.workbench = Workbench(language, limits)
        self.workbench.on_giving_way = self._retire_table
        self.interrupts = Interrupts()
        self.output = BatchedOutput(self._publish_stream, host.call_back_soon)
        self.clock = Clock()
        self._host = host
        self._presenter = Presenter(self.workbench.session, self._publish_display, self.interrupts)
        self._history = InputHistory()
        self._count = 0
        self._above: str | None = None  # the cell that is running, if another was asked for

    @cached_property
    def _pages(self) -> "Pages":
        from esokernel.workbench.page.pages import Pages

        return Pages(self.workbench, self.interrupts.allowed)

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
            "takes_page_reports": True,  # for the extension
        }

    def execute(
        self,
        request: Reply,
        count: int,
        cell_id: str | None = None,
        watch: Watch = unwatched,
        has_widgets: bool = True,
        page: OnPage | None = None,
    ) -> Reply:
        """`count` is the execution count, which the host has announced."""
        code, silent = request["code"], request.get("silent", False)
        can_ask = request.get("allow_stdin", False)
        # With nobody to answer, nobody will press a button, and the file must stand on its own.
        live = can_ask and has_widgets and not silent
        self._count = count
        ask = self._ask if can_ask else _cannot_ask
        console = Console(len if silent else self.output.write, ask, clock=self.clock)
        progress = self._show_progress if live else lambda view: None
        run = partial(
            Workbench.run,
            watch=watch,
            interruptible=self.interrupts.allowed,
            show_progress=progress,
        )
        if page and cell_id:
            run = partial(run, occasion=Occasion.ASKED_ON_A_PAGE)
            show_above = partial(self._show_above, page, console, count)
            cell, controls = self._pages.execute(page.id, cell_id, code, console, run, show_above)
        else:
            cell, controls = run(self.workbench, code, console, cell_id), None
        self.output.flush()
        if request.get("store_history", True) and not silent:
            self._history.add(self._count, code)
        error = cell.result.error
        if not silent:
            try:
                self._presenter.show(cell, live, controls)
            except Exception as fault:
                error = as_program_error(fault)
                error.message = f"showing the result {error.message}"
        reply: Reply = {"status": "ok", "execution_count": self._count}
        if error:
            if not silent:
                self._host.publish("error", error_content(error))
            return reply | {"status": "error"} | error_content(error)
        loaded = [{"source": "set_next_input", "text": cell.source, "replace": True}]
        expressions = request.get("user_expressions") or {}
        answers = {name: self._evaluate(text) for name, text in expressions.items()}
        payload = loaded if cell.replaces_its_text else []
        return reply | {"payload": payload, "user_expressions": answers}

    def _show_above(
        self,
        page: OnPage,
        console: Console,
        first_count: int,
        id: str,
        run: Callable[[Console], Cell],
    ) -> Cell:
        self._above = id
        try:
            self._tell_page(hasStarted=True)
            cell = run(console)
            self.output.flush()
            self._tell_page(outputs=outputs_of(cell), count=self._count)
        finally:
            self._above = None
        self._count = page.next_count()
        if self._count - first_count > CELLS_ABOVE_AT_ONCE:
            time.sleep(SECONDS_A_CELL_ABOVE)
        return cell

    def _tell_page(self, **news: object) -> None:
        self._host.publish("page_cell", {"cell": self._above, **news})

    def page(self, request: Reply) -> Reply:
        return {"status": "ok"} | self._pages.report(request)

    def complete(self, request: Reply) -> Reply:
        return assistance.completion(self.workbench.session, *_code_and_cursor(request))

    def inspect(self, request: Reply, cell_id: str | None = None, page: str | None = None) -> Reply:
        code, cursor = _code_and_cursor(request)
        if page:
            look = partial(self._pages.preview, page, cell_id)
        else:
            look = partial(preview_on, self.workbench, cell_id)
        return assistance.inspection(self.workbench.session, code, cursor, look)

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
            return {"status": "error"} | error_content(error)
        view = state_view(real.language, scratch.state, real.state)
        return {"status": "ok", "data": view.bundle(), "metadata": {}}

    def _ask(self, prompt: str) -> str | None:
        with self.interrupts.deferred():
            self.output.flush()
            if self._above:
                self._tell_page(isAsking=True)
        line = self._host.ask(PROMPT_FROM_ABOVE + prompt if self._above else prompt)
        return None if line is None else f"{line}\n"

    def _show_progress(self, view: View) -> None:
        with self.interrupts.deferred():
            self._presenter.show_progress(view)

    def _publish_stream(self, text: str) -> None:
        if self._above:
            self._tell_page(outputs=[stream(text)])
        else:
            self._host.publish("stream", {"name": "stdout", "text": text})

    def _retire_table(self) -> None:
        with self.interrupts.deferred():
            self._presenter.table.retire()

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
