"""Runs a program step by step, and hands its busy loops to the compiler."""

from collections import deque
from contextlib import suppress
from functools import partial

from esokernel.engine.bytecode.cost_estimate import seconds_foreseen
from esokernel.engine.bytecode.inlining import StringCall, inlined_string_at
from esokernel.engine.bytecode.lowering import Reader, lower
from esokernel.engine.bytecode.steps import Transfer
from esokernel.engine.errors import InvalidSyntax, OutOfTime, ProgramError, as_program_error
from esokernel.engine.hooks import ROUNDS_SAMPLED, Comparer, CompilePolicy, Driver, Watcher
from esokernel.engine.instructions import Subprogram
from esokernel.engine.language import Language
from esokernel.engine.limits import Budget, spending
from esokernel.engine.machine import Caller, EnterLoop, Machine, Program, Run, Step, top_values
from esokernel.engine.memory import collection_paused
from esokernel.engine.nodes import Block
from esokernel.engine.source import printable

VALUES_IN_AN_ERROR = 8
SUBPROGRAMS_KEPT = 256


def _counter(steps: list[Step], runs: list[Run], policy: CompilePolicy) -> EnterLoop:
    """Counts the rounds of loops, so that the compiler is imported only once one is hot."""
    rounds: dict[int, int] = {}
    enter_hot_loop: EnterLoop | None = None

    def enter_loop(head: int, machine: Machine) -> int:
        nonlocal enter_hot_loop
        if enter_hot_loop is None:
            if (count := rounds.get(head, 0)) < policy.compile_after - ROUNDS_SAMPLED:
                rounds[head] = count + 1
                return head
            from esokernel.engine.compiler.hot_loops import HotLoops

            enter_hot_loop = HotLoops(steps, runs, policy, rounds).enter
        return enter_hot_loop(head, machine)

    return enter_loop


class Evaluator:
    """With a watcher, or with `compile_after` None, nothing is compiled."""

    def __init__(
        self,
        language: Language,
        dialect: str,
        machine: Machine,
        compile_after: int | None,
        watcher: Watcher | None = None,
        comparer: Comparer | None = None,
    ) -> None:
        self._language, self._dialect = language, dialect
        self._machine = machine
        self._watcher = watcher
        self._comparer = comparer
        compiles = compile_after is not None and not watcher
        self._policy = CompilePolicy(language, compile_after or 0, comparer) if compiles else None
        self._string: StringCall | None = None
        self._subprograms: dict[Subprogram, Program] = {}

    def run(self, block: Block) -> None:
        """Raises ProgramError, with the failing step's name and place."""
        machine = self._machine
        inlines = self._policy and machine.budget.limits.calls > 0
        machine.program = self._prepare(block, self._read if inlines else None)
        machine.position = 0
        if self._watcher:
            self._watcher.start(machine.program.steps, machine)
        self.resume()

    def resume(self) -> None:
        """Go on from where the machine stands. It holds all of a run's state."""
        machine = self._machine
        run_to_end = self._run_steps
        if machine.budget.deadline is None and isinstance(self._watcher, Driver):
            run_to_end = partial(self._watcher.drive, machine)
        try:
            while not machine.halted:
                try:
                    run_to_end()
                except Transfer as transfer:
                    self._transfer(transfer.args[0])
                else:
                    if not machine.callers:
                        return
                    self._return()
        except OSError:  # the output has nowhere to go, which is no fault of the program
            raise
        except Exception as error:
            raise self._located(as_program_error(error)) from None

    def _prepare(self, block: Block, read: Reader | None = None) -> Program:
        comparer = self._comparer
        with collection_paused():
            steps = lower(block, read)
            runs = [comparer.runner(step) if comparer else step.run for step in steps]
        return Program(steps, runs, _counter(steps, runs, self._policy) if self._policy else None)

    def _run_steps(self) -> None:
        """The loop. It ends with the running program, or when a step raises."""
        machine, watcher, budget = self._machine, self._watcher, self._machine.budget
        steps, runs, enter_loop, _ = machine.program
        position, end = machine.position, len(runs)
        caller = machine.site() if watcher and machine.callers else None
        runs_freely = not watcher and budget.deadline is None
        while position < end:
            machine.position = position
            if runs_freely:
                target = runs[position](machine)
            else:
                step = steps[position]
                if budget.deadline is not None:
                    budget.check_time(ahead=seconds_foreseen(step, machine))
                if watcher and step.visible:
                    watcher.before(step, caller or step.span, machine)
                    target = runs[position](machine)
                    watcher.after(step, caller or step.span, machine)
                else:
                    target = runs[position](machine)
            if target is None:
                position += 1
            elif target <= position and enter_loop:
                position = enter_loop(target, machine)
            else:
                position = target

    def _transfer(self, destination: object) -> None:
        machine = self._machine
        step, site = machine.program.steps[machine.position], machine.site()
        if isinstance(destination, Subprogram):
            if not machine.callers:
                self._string = StringCall(step, destination.text)
            self._call(destination)
        else:
            machine.halt()
        if self._watcher:
            self._watcher.after(step, site, machine)

    def _call(self, subprogram: Subprogram) -> None:
        machine, limits = self._machine, self._machine.budget.limits
        if len(machine.callers) >= limits.calls:
            raise limits.exceeded("calls")
        if subprogram not in self._subprograms:
            if len(self._subprograms) >= SUBPROGRAMS_KEPT:
                self._subprograms.clear()
            program = self._prepare(self._read(subprogram))
            self._subprograms[subprogram] = program._replace(text=subprogram.text)
        machine.callers.append(
            Caller(machine.program, machine.position, machine.source, machine.loops, machine.stack)
        )
        machine.program = self._subprograms[subprogram]
        machine.position, machine.loops = 0, []
        if not subprogram.wrap:
            machine.source = subprogram.text
        if subprogram.fresh_stack:
            machine.stack = deque()

    def _read(self, subprogram: Subprogram) -> Block:
        try:
            return self._language.read_string(subprogram, self._dialect)
        except InvalidSyntax as error:
            error.message = f"cannot run its string: {error.message}"
            error.incomplete = False
            raise

    def _return(self) -> None:
        machine = self._machine
        machine.program, machine.position, machine.source, machine.loops, outer = (
            machine.callers.pop()
        )
        machine.return_to(outer)
        machine.position += 1
        if not machine.callers:
            self._string = None

    def _located(self, error: ProgramError) -> ProgramError:
        machine = self._machine
        instruction = machine.program.steps[machine.position].instruction
        error.message = f"{instruction.label if instruction else 'this push'} {error.message}"
        error.span = machine.site()
        inlined = inlined_string_at(machine.program.steps, machine.position)
        if machine.callers or inlined:
            text = inlined.text if inlined else machine.program.text
            error.message += f", in the string {printable(self._language.show(text))}"
        with spending(Budget(machine.budget.limits)):  # with no deadline, which may have passed
            values = top_values(machine.stack, VALUES_IN_AN_ERROR)
            shown = [self._language.show(value, 24) for value in values]
        hidden = ["…"] if len(machine.stack) > len(shown) else []
        error.stack_text = printable(f"[{', '.join(hidden + shown)}]")
        if self._comparer:
            with suppress(OutOfTime):
                self._comparer.add_note(error, machine, inlined or self._string)
        return error
