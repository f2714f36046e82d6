"""`%load_ext esokernel`: a cell magic for each language, in a Python notebook."""

import re
import sys
from typing import Any

from IPython.core.magic import no_var_expand
from IPython.display import publish_display_data

from esokernel.engine.language import Language
from esokernel.kernel.courier import Courier
from esokernel.languages import find_language, language_names
from esokernel.workbench.assistance import Reply
from esokernel.workbench.replies import Responder


class CellFailed(Exception):
    """Fails the Python cell, with the program's error in place of a Python traceback."""

    def __init__(self, reply: Reply) -> None:
        super().__init__(f"{reply['ename']}: {reply['evalue']}")
        self._lines: list[str] = reply["traceback"]

    def _render_traceback_(self) -> list[str]:
        return self._lines


class CellMagic:
    """A host that carries messages through IPython's shell."""

    def __init__(self, shell: Any, language: Language, courier: Courier) -> None:
        self._shell = shell
        self._name = language.name
        self._courier = courier
        self._responder = Responder(language, self)
        self._typed: str | None = None
        self._cell_id: str | None = None
        shell.events.register("pre_run_cell", self._note_cell)

    def publish(self, kind: str, content: Reply) -> None:
        if kind == "stream":
            sys.stdout.write(content["text"].encode(errors="replace").decode())
            sys.stdout.flush()
        elif kind != "error":  # that is raised instead
            update = kind == "update_display_data"
            publish_display_data(content["data"], transient=content["transient"], update=update)

    def ask(self, prompt: str) -> str | None:
        try:
            return input(prompt)
        except EOFError:
            return None

    def call_back_soon(self) -> None:
        self._courier.call_soon(self._responder.output.send_waiting)

    def run(self, line: str, body: str) -> None:
        kernel = getattr(self._shell, "kernel", None)  # a terminal has none
        body = self._as_typed(body)
        request = {
            "code": f"{line}\n{body}" if line else body,
            "allow_stdin": getattr(kernel, "_allow_stdin", True),
        }
        count = self._shell.execution_count
        reply = self._responder.execute(request, count, self._cell_id, has_widgets=bool(kernel))
        if reply["status"] == "error":
            raise CellFailed(reply)
        for payload in reply["payload"]:
            self._shell.set_next_input(f"%%{self._name}\n{payload['text']}", replace=True)

    def _note_cell(self, info: Any) -> None:
        typed = re.match(rf"\s*%%{re.escape(self._name)}(?!\S).*\n?", info.raw_cell)
        self._typed = info.raw_cell[typed.end() :] if typed else None
        self._cell_id = info.cell_id

    def _as_typed(self, body: str) -> str:
        """IPython strips what looks like a prompt or an indent, and adds a final newline."""
        typed, self._typed = self._typed, None
        return body if typed is None else typed


def _register(shell: Any, language: Language, courier: Courier) -> None:
    magic = CellMagic(shell, language, courier)

    def run_cell(line: str, body: str) -> None:
        magic.run(line, body)

    run_cell.__doc__ = f"Run the cell as {language.title}, on a stack that lasts. Try %help in it."
    # Without this, IPython would read {…} and $… on the magic's line as Python.
    shell.register_magic_function(no_var_expand(run_cell), "cell", language.name)


def register_cell_magics(shell: Any) -> None:
    courier = Courier()
    for name in language_names():
        _register(shell, find_language(name), courier)
