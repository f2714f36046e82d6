"""`%load_ext esokernel`: a cell magic for each language, in a Python notebook."""

import sys
from typing import Any

from IPython.core.error import StdinNotImplementedError
from IPython.core.magic import no_var_expand
from IPython.display import publish_display_data

from esokernel.engine.errors import ProgramError
from esokernel.engine.language import Language
from esokernel.kernel.cell import cannot_ask
from esokernel.kernel.output import BatchedOutput
from esokernel.kernel.workbench import Workbench, error_lines
from esokernel.languages import find_language, language_names
from esokernel.session import Console


class CellFailed(Exception):
    """Fails the Python cell, with the program's error in place of a Python traceback."""

    def __init__(self, error: ProgramError) -> None:
        super().__init__(f"{error.name}: {error.message}")
        self._lines = error_lines(error)

    def _render_traceback_(self) -> list[str]:
        return self._lines


def _publish(data: dict[str, object], display_id: str | None = None, update: bool = False) -> None:
    transient = {"display_id": display_id} if display_id else None
    publish_display_data(data, transient=transient, update=update)


def _print(text: str) -> None:
    sys.stdout.write(text.encode(errors="replace").decode())
    sys.stdout.flush()


def _register(shell: Any, language: Language, output: BatchedOutput) -> None:
    workbench = Workbench(language, _publish)

    def ask(prompt: str) -> str | None:
        output.flush()
        try:
            return input(prompt) + "\n"
        except StdinNotImplementedError:
            raise cannot_ask() from None
        except EOFError:
            return None

    def run_cell(line: str, source: str) -> None:
        cell = workbench.run(f"{line}\n{source}" if line else source, Console(output.write, ask))
        output.flush()
        workbench.show(cell)
        if cell.error:
            raise CellFailed(cell.error)

    run_cell.__doc__ = f"Run the cell as {language.title}, on a stack that lasts. Try %help in it."
    # Without this, IPython would read {…} and $… on the magic's line as Python.
    shell.register_magic_function(no_var_expand(run_cell), "cell", language.name)


def register_cell_magics(shell: Any) -> None:
    output = BatchedOutput(_print)
    for name in language_names():
        _register(shell, find_language(name), output)
