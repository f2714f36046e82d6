"""Pauses a running cell at breakpoints and after single steps."""

from bisect import bisect_right
from collections.abc import Callable
from queue import Empty, SimpleQueue
from typing import NamedTuple

from esokernel.engine.bytecode.lowering import loop_ends
from esokernel.engine.bytecode.steps import Step
from esokernel.engine.hooks import Watcher
from esokernel.engine.machine import Machine
from esokernel.engine.source import Span, line_spans

SECONDS_BETWEEN_LOOKS = 0.1


class CallFrame(NamedTuple):
    name: str
    span: Span


class Pause(NamedTuple):
    frames: list[CallFrame]  # the instruction that is about to run, then the loops around it
    machine: Machine


class Stepper(Watcher):
    """It waits in the cell's thread, and takes commands from any other."""

    def __init__(
        self,
        source: str,
        has_breakpoint: Callable[[int], bool],
        on_pause: Callable[[str], None],
    ) -> None:
        self.source = source
        self.pause: Pause | None = None
        self._has_breakpoint = has_breakpoint
        self._on_pause = on_pause
        self._commands: SimpleQueue[str] = SimpleQueue()
        self._line_starts = [span.start for span in line_spans(source)]
        self._program: list[Step] = []
        self._positions: dict[Step, int] = {}
        self._loops: list[range] = []
        self._first_on_line: dict[int, Step] = {}
        self._position = self._line = -1
        self._stops_outside: range | None = None
        self._stops_anywhere = False

    def command(self, name: str) -> None:
        if name == "pause":
            self._stops_anywhere = True
        elif self.pause:
            self.pause = None
            self._commands.put(name)

    def start(self, program: list[Step], machine: Machine) -> None:
        self._program = program
        self._positions = {step: position for position, step in enumerate(program)}
        self._loops = [range(*loop) for loop in sorted(loop_ends(program).items(), reverse=True)]
        for step in reversed(program):
            if step.visible:
                self._first_on_line[self._line_of(step.span)] = step

    def before(self, step: Step, site: Span, machine: Machine) -> None:
        previous, position = self._position, self._positions.get(step)
        reason = "step" if self._stops_anywhere else None
        if position is not None:  # it is not inside a string that runs as code
            line = self._line_of(site)
            enters_line = line != self._line or self._first_on_line[line] is step
            self._position, self._line = position, line
            if enters_line and self._has_breakpoint(line):
                reason = "breakpoint"
            elif self._stops_outside is not None and position not in self._stops_outside:
                reason = "step"
        if reason:
            self._wait(reason, step, site, machine, previous)

    def _wait(self, reason: str, step: Step, site: Span, machine: Machine, previous: int) -> None:
        loops = [loop for loop in self._loops if self._position in loop]
        heads = [self._program[loop.start] for loop in loops]
        frames = [
            self._frame(step, site),
            *(self._frame(h, h.span) for h in heads if h is not step),
        ]
        self.pause = Pause(frames, machine)
        self._on_pause(reason)
        command = self._next_command()
        begins_loop = bool(heads) and heads[0] is step and previous not in loops[0]
        self._stops_anywhere = command == "stepIn"
        self._stops_outside = None
        if command == "next":
            # A label is no statement, so there is nothing there to step over.
            self._stops_outside = loops[0] if begins_loop and step.instruction else range(0)
        elif command == "stepOut" and step not in self._positions:
            self._stops_outside = range(0)
        elif command == "stepOut" and loops:
            self._stops_outside = loops[0]

    def _next_command(self) -> str:
        while True:
            try:  # with a timeout, since Windows cannot interrupt a plain wait
                return self._commands.get(timeout=SECONDS_BETWEEN_LOOKS)
            except Empty:
                continue

    def _frame(self, step: Step, site: Span) -> CallFrame:
        return CallFrame(
            step.instruction.label if step.instruction else site.of(self.source)[:40], site
        )

    def _line_of(self, span: Span) -> int:
        return bisect_right(self._line_starts, span.start)
