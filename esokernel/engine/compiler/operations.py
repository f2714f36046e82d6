"""Translates one instruction: by moving slots, by its fast form, or by calling its function."""

from collections import deque

from esokernel.engine.bytecode.steps import CallStep, Step, application
from esokernel.engine.compiler.exits import Exit
from esokernel.engine.compiler.feedback import MOST_SLOTS
from esokernel.engine.compiler.forms import choose_form, fold, use_form
from esokernel.engine.compiler.path import Path
from esokernel.engine.compiler.setting import Setting
from esokernel.engine.compiler.symbols import UNKNOWN, Symbol
from esokernel.engine.errors import ProgramError
from esokernel.engine.kinds import ANY, COUNTER, Kind
from esokernel.engine.nodes import Call


class Operations:
    def __init__(self, setting: Setting) -> None:
        self._setting = setting
        self.variable_cells: dict[str, str] = {}
        self._loop_names: list[str] = []  # of the enclosing loops whose element can be read

    def apply(self, step: CallStep, position: int, path: Path) -> None:
        if self._setting.guesses and (case := self._setting.feedback.special_case(position)):
            step = application(Call(step.span, case, step.argument))
        instruction = step.instruction
        needs_machine = instruction.access == "stack" or (
            instruction.access == "effect" and instruction.drops_mismatch
        )
        if needs_machine or (instruction.access != "pure" and self._setting.is_compared(step)):
            self.run_on_machine(step, position, path)
        elif instruction.access == "rearrange":
            if not self._rearrange(step, position, path):
                self.run_on_machine(step, position, path)
        elif instruction.stores:
            (result,) = self.call(step, position, path, 1)
            path.cells[self.variable_cells[step.argument]] = path.evaluated(result)
        else:
            results = self.call(step, position, path, instruction.results)
            path.slots += results

    def run_on_machine(self, step: Step, position: int, path: Path) -> None:
        comparison = self._setting.comparison
        run = comparison.runner(step) if comparison else step.run
        if isinstance(step, CallStep) and not self._setting.is_compared(step):
            run = step.function if _takes_only_the_machine(step) else run
        path.run_on_machine(f"{path.names.constant(run)}(machine)", position)

    def call(self, step: CallStep, position: int, path: Path, count: int) -> list[Symbol]:
        """Pop the operands, and return the function's `count` results."""
        results = self.results(step, position, path, count)
        self.drop_operands(step, path)
        return results

    def drop_operands(self, step: CallStep, path: Path) -> None:
        path.drop(0 if step.instruction.keeps else step.instruction.operands)

    def results(self, step: CallStep, position: int, path: Path, count: int) -> list[Symbol]:
        """The operands stay in the slots, for the evaluator to find if the path leaves here."""
        instruction = step.instruction
        operands = self._operands(step, position, path)
        form, operands = choose_form(instruction.fast, operands, position, path, self._setting)
        if self._setting.is_compared(step):
            operands = self._require_agreement(step, operands, position, path)
        if instruction.access == "shuffle":
            return self._shuffle(step, operands, path, count)
        if not form:
            return self._call_function(step, operands, position, path, count)
        folded = fold(instruction, form, operands, position, path)
        return folded or use_form(form, operands, step.argument, position, path)

    def _operands(self, step: CallStep, position: int, path: Path) -> list[Symbol]:
        instruction = step.instruction
        if instruction.reads:
            return [self._outside_operand(step, position, path)]
        pads = instruction.padding is not None and not instruction.skips_if_short
        if pads and path.holds_whole_stack:
            missing = instruction.operands - len(path.slots)
            path.slots[:0] = [path.constant(instruction.padding)] * missing
        path.load(instruction.operands, position)
        operands = path.top(instruction.operands)
        if instruction.keeps:
            return [o if o.condition else path.readable(o) for o in operands]
        return operands

    def _outside_operand(self, step: CallStep, position: int, path: Path) -> Symbol:
        reads = step.instruction.reads
        if reads not in ("element", "index"):
            symbol = path.cells[self.variable_cells[step.argument]]
            if symbol.kind.allows(type(None)):
                path.leave_if(f"{symbol.code} is None", position)
            return symbol
        if self._loop_names:
            return path.cells[f"{self._loop_names[-1]}.{reads}"]
        name = path.names.fresh()
        path.attempt(f"{name} = machine.innermost_loop().{reads}", position, repeatable=True)
        return Symbol(name, COUNTER if reads == "index" else ANY)

    def _require_agreement(
        self, step: CallStep, operands: list[Symbol], position: int, path: Path
    ) -> list[Symbol]:
        """Unless the dialects surely agree, leave the step for the evaluator to compare them."""
        instruction, kinds = step.instruction, [operand.kind for operand in operands]
        if instruction.agrees_on and all(map(Kind.covers, instruction.agrees_on, kinds)):
            return operands
        if not instruction.agrees or instruction.access != "pure":
            raise path.given_up(position)
        operands = [path.evaluated(operand) for operand in operands]
        arguments = ", ".join(operand.code for operand in operands)
        path.leave_if(f"not {path.names.constant(instruction.agrees)}({arguments})", position)
        return operands

    def _shuffle(
        self, step: CallStep, operands: list[Symbol], path: Path, count: int
    ) -> list[Symbol]:
        returned = step.instruction.function(*operands)
        results = [returned] if count == 1 else list(returned or ())
        named = {s.code: s for s in results if results.count(s) > 1 and not s.condition}
        named = {code: path.evaluated(symbol) for code, symbol in named.items()}
        return [named.get(symbol.code, symbol) for symbol in results]

    def _rearrange(self, step: CallStep, position: int, path: Path) -> bool:
        """Run the instruction now, on the slots, if they hold all that it touches."""
        instruction, count = step.instruction, step.instruction.operands
        path.load(count, position)
        arguments = [symbol.constant for symbol in path.top(count)]
        if any(argument is UNKNOWN for argument in arguments):
            return False
        reach = instruction.reach(*arguments) if callable(instruction.reach) else instruction.reach
        if reach is None and not path.holds_whole_stack:
            return False
        if reach is not None:
            if reach > MOST_SLOTS:
                return False
            path.load(count + reach, position)
        path.evaluate_slots()
        slots = deque(path.slots[: len(path.slots) - count])
        try:
            instruction.function(slots, *arguments)
        except ProgramError:
            return False
        path.slots = list(slots)
        return True

    def _call_function(
        self, step: CallStep, operands: list[Symbol], position: int, path: Path, count: int
    ) -> list[Symbol]:
        instruction, names = step.instruction, path.names
        arguments = [(path.evaluated(o) if o.contents else o).code for o in operands]
        is_effect = instruction.access == "effect"
        cell = None
        if is_effect and step.argument is not None:
            arguments.insert(0, names.constant(step.argument))
            cell = None if instruction.reads else self.variable_cells.get(step.argument)
        if is_effect:
            arguments.insert(0, "machine")
        results = [Symbol(names.fresh(), path.every_value) for _ in range(count)]
        targets = ", ".join(result.code for result in results) or "_"
        call = f"{targets} = {names.constant(instruction.function)}({', '.join(arguments)})"
        if cell:  # the function may read or change the variable that it names
            path.store_cell(cell)
        reason = Exit.GUARD_FAILED if instruction.special_case else Exit.HANDED_OVER
        path.attempt(call, position, not is_effect, reason)
        if cell:
            path.cells[cell] = path.assign(f"variables.get({arguments[1]})", ANY)
        return results


def _takes_only_the_machine(step: CallStep) -> bool:
    instruction = step.instruction
    has_operands = instruction.operands or instruction.reads or step.argument is not None
    return instruction.access == "stack" and not (has_operands or instruction.drops_mismatch)
