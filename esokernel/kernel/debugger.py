"""Speaks the Debug Adapter Protocol, as far as JupyterLab's debugger uses it."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from typing import Any

from ipykernel.compiler import get_tmp_directory, get_tmp_hash_seed, murmur2_x86

from esokernel.engine.errors import ProgramError
from esokernel.engine.source import Span, line_and_column, with_plain_newlines
from esokernel.insight.job import Job
from esokernel.insight.summary import name_rows, stack_rows, state_line, summarize
from esokernel.kernel.breakpoints import LineMap, place_breakpoints
from esokernel.kernel.stepping import Stepper
from esokernel.session import Console
from esokernel.state import State
from esokernel.workbench.bench import Watch, Workbench
from esokernel.workbench.cell import Cell

Body = dict[str, Any]

THREAD = 1
STACK_SCOPE = {"name": "Stack", "variablesReference": 1, "expensive": False}
VALUES_LISTED = 100
CELLS_KEPT = 500
SECONDS_TO_EVALUATE = 1


class Debugger:
    """Requests come on the control thread, while the cell runs or waits on the main one."""

    def __init__(self, workbench: Workbench, publish: Callable[[Body], None]) -> None:
        self._workbench = workbench
        self._session = workbench.session
        self._publish = publish
        self._numbers = count(1)
        self._is_attached = False
        self._prefix = f"{get_tmp_directory()}/"  # only a name: no file is ever written
        self._sources: dict[str, str] = {}
        self._breakpoints: dict[str, list[int]] = {}
        self._stepper: Stepper | None = None
        self._typed = ""  # the running cell, before any %load
        self._handlers: dict[str, Callable[[Body], Body]] = {
            "initialize": self._initialize,
            "attach": self._attach,
            "configurationDone": lambda _: {},
            "disconnect": self._disconnect,
            "debugInfo": self._debug_info,
            "dumpCell": lambda arguments: {"sourcePath": self._remember(arguments["code"])},
            "source": lambda arguments: {"content": self._sources[arguments["source"]["path"]]},
            "setBreakpoints": self._set_breakpoints,
            "threads": lambda _: {"threads": [{"id": THREAD, "name": "cell"}]},
            "stackTrace": self._stack_trace,
            "scopes": lambda _: {"scopes": [STACK_SCOPE]},
            "variables": self._variables,
            "inspectVariables": self._variables,
            "evaluate": self._evaluate,
            "modules": lambda _: {"modules": [], "totalModules": 0},
        }

    @contextmanager
    def watching(self, typed: str) -> Iterator[Watch]:
        """Gives no watcher unless a debugger is attached, so that nothing gets slower."""

        def watch(cell: Cell) -> Stepper | None:
            if self._is_attached:
                self._remember(cell.source)
                path = self._remember(typed)
                lines = LineMap.between(typed, cell.source, cell.session.language)
                self._typed = typed
                self._stepper = Stepper(
                    cell.source,
                    lambda line: lines.as_typed(line) in self._breakpoints.get(path, ()),
                    self._on_pause,
                )
            return self._stepper

        try:
            yield watch
        finally:
            stepper, self._stepper = self._stepper, None
            if stepper and stepper.pause:  # an interrupt ended the pause
                self._on_resume()

    def respond(self, request: Body) -> Body:
        command = request.get("command", "")
        response = {
            "seq": next(self._numbers),
            "type": "response",
            "request_seq": request.get("seq", 0),
            "command": command,
        }
        if command in ("continue", "next", "stepIn", "stepOut", "pause"):
            self._command(command)
            return response | {"success": True, "body": {"allThreadsContinued": True}}
        try:
            body = self._handlers[command](request.get("arguments") or {})
        except KeyError as missing:
            return response | {"success": False, "message": f"{missing} is not known", "body": {}}
        except ProgramError as error:
            message = f"{error.name}: {error.message}"
            return response | {"success": False, "message": message, "body": {}}
        return response | {"success": True, "body": body}

    def _command(self, name: str) -> None:
        if stepper := self._stepper:
            if stepper.pause and name != "pause":
                self._on_resume()
            stepper.command(name)

    def _event(self, name: str, body: Body) -> None:
        self._publish({"seq": next(self._numbers), "type": "event", "event": name, "body": body})

    def _on_pause(self, reason: str) -> None:
        self._event("stopped", {"reason": reason, "threadId": THREAD, "allThreadsStopped": True})

    def _on_resume(self) -> None:
        self._event("continued", {"threadId": THREAD, "allThreadsContinued": True})

    def _path_of(self, source: str) -> str:
        digest = murmur2_x86(source.encode(errors="replace").decode(), get_tmp_hash_seed())
        return f"{self._prefix}{digest}{self._session.language.extension}"

    def _remember(self, source: str) -> str:
        path = self._path_of(source)
        others = [item for item in list(self._sources.items()) if item[0] != path]
        self._sources = dict([*others[-CELLS_KEPT:], (path, source)])
        return path

    def _initialize(self, arguments: Body) -> Body:
        # JupyterLab may ask for debugInfo before it attaches, and gives up if told "not started".
        self._attach(arguments)
        return {"supportsConfigurationDoneRequest": True}

    def _attach(self, arguments: Body) -> Body:
        self._is_attached = True
        return {}

    def _disconnect(self, arguments: Body) -> Body:
        self._is_attached, self._breakpoints = False, {}
        self._command("continue")
        return {}

    def _debug_info(self, arguments: Body) -> Body:
        stepper = self._stepper
        return {
            "isStarted": self._is_attached,
            "hashMethod": "Murmur2",
            "hashSeed": get_tmp_hash_seed(),
            "tmpFilePrefix": self._prefix,
            "tmpFileSuffix": self._session.language.extension,
            "breakpoints": [
                {"source": path, "breakpoints": [{"line": line} for line in lines]}
                for path, lines in self._breakpoints.items()
            ],
            "stoppedThreads": [THREAD] if stepper and stepper.pause else [],
            "richRendering": False,
            "exceptionPaths": [],
        }

    def _set_breakpoints(self, arguments: Body) -> Body:
        source = arguments["source"]
        lines = [breakpoint["line"] for breakpoint in arguments.get("breakpoints", [])]
        placed = place_breakpoints(self._workbench, self._sources.get(source["path"], ""), lines)
        self._breakpoints[source["path"]] = [line for line, objection in placed if not objection]
        answers = [
            {"verified": not objection, "line": line, "source": source}
            | ({"message": objection} if objection else {})
            for line, objection in placed
        ]
        return {"breakpoints": answers}

    def _stack_trace(self, arguments: Body) -> Body:
        stepper, frames = self._stepper, []
        if stepper and (pause := stepper.pause):
            frames = [
                {"id": number, "name": name} | self._place(stepper.source, span)
                for number, (name, span) in enumerate(pause.frames, 1)
            ]
        return {"stackFrames": frames, "totalFrames": len(frames)}

    def _place(self, source: str, span: Span) -> Body:
        """In the cell as it was typed or, for a loaded file's code, in the whole text that runs."""
        (line, column), (end_line, end_column) = (line_and_column(source, at) for at in span)
        lines = LineMap.between(self._typed, source, self._session.language)
        shown, shift = (self._typed, lines.shift) if lines.as_typed(line) else (source, 0)
        return {
            "source": {"path": self._path_of(shown)},
            "line": line - shift,
            "column": column,
            "endLine": end_line - shift,
            "endColumn": end_column,
        }

    def _evaluate(self, arguments: Body) -> Body:
        """Runs code on a copy of the state, and answers with what it prints and leaves."""
        stepper, state = self._stepper, self._session.state
        if stepper and (pause := stepper.pause):
            state = State.of(pause.machine)
        scratch, printed = self._session.scratch(state), deque[str](maxlen=VALUES_LISTED)
        code = with_plain_newlines(arguments["expression"])
        Job(scratch, code, Console(printed.append), seconds=SECONDS_TO_EVALUATE).run()
        result = "".join(printed) + state_line(scratch.language, scratch.state)
        return {"result": result, "variablesReference": 0}

    def _variables(self, arguments: Body) -> Body:
        stepper, language = self._stepper, self._session.language
        state = pause.machine if stepper and (pause := stepper.pause) else self._session.state
        now = summarize(language, state.stack, state.variables, state.arrays, VALUES_LISTED)
        stack = [
            row._replace(place="top" if row.place == "1" else f"top-{int(row.place) - 1}")
            for row in stack_rows(language, now, now)
        ]
        # Given a type that is not one of Python's, JupyterLab shows it in place of the value.
        variables = [
            {
                "name": row.place,
                "evaluateName": row.place,
                "value": f"{row.text} ({row.aside})" if row.aside else row.text or row.type_name,
                "variablesReference": 0,
            }
            for row in stack + name_rows(language, now, now)
        ]
        return {"variables": variables}
