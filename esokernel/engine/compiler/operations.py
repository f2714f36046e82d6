"""Translates one instruction: by moving slots, by its fast form, or by calling its function."""

from collections import deque
from collections.abc import Sequence

from esokernel.engine.compiler.code import bounds_checks
from esokernel.engine.compiler.feedback import MOST_SLOTS, Feedback
from esokernel.engine.compiler.path import UNKNOWN, Path, PathEnds, Symbol, flag
from esokernel.engine.divergence import Comparison
from esokernel.engine.errors import ProgramError
from esokernel.engine.instructions import Form
from esokernel.engine.kinds import ANY, COUNTER, Kind
from esokernel.engine.steps import CallStep, Step

LONGEST_EXPRESSION = 120


class _Operand:
    """A symbol as a form's template sees it. A constant of a float subclass is a plain float."""

    def __init__(self, symbol: Symbol, path: Path) -> None:
        value = symbol.constant
        plain = float(value) if isinstance(value, float) else value
        self._code = symbol.code if value is UNKNOWN else path.names.constant(plain)
        self.truth = symbol.truth

    def __str__(self) -> str:
        return self._code


class Operations:
    def __init__(
        self, feedback: Feedback, usual_value: Kind, guesses: bool, comparison: Comparison | None
    ) -> None:
        self._comparison = comparison
        self._feedback = feedback
        self._usual_value = usual_value
        self._guesses = guesses
        self.variable_cells: dict[str, str] = {}
        self.loop_names: list[str] = []  # of the enclosing loops whose element can be read

    def apply(self, step: CallStep, position: int, path: Path) -> None:
        instruction = step.instruction
        if instruction.access != "pure" and self._is_compared(step):
            self.run_on_machine(step, position, path)
            return
        if instruction.access == "rearrange" and self._rearrange(step, position, path):
            return
        needs_machine = instruction.access == "effect" and instruction.drops_mismatch
        if needs_machine or instruction.access in ("rearrange", "stack"):
            self.run_on_machine(step, position, path)
        elif instruction.stores:
            (result,) = self.call(step, position, path, 1)
            path.cells[self.variable_cells[step.argument]] = path.evaluated(result)
        else:
            results = self.call(step, position, path, instruction.results)
            path.slots += results

    def run_on_machine(self, step: Step, position: int, path: Path) -> None:
        """Spill the slots, and let the step do what it does for the evaluator."""
        path.spill()
        run = self._comparison.runner(step) if self._comparison else step.run
        path.attempt(f"{path.names.constant(run)}(machine)", position, repeatable=False)
        path.suite.add("stack = machine.stack")
        path.whole_stack = False
        path.leave_if_stack_is_deep(position + 1)

    def call(self, step: CallStep, position: int, path: Path, count: int) -> list[Symbol]:
        """Pop the operands, and return the function's `count` results."""
        instruction = step.instruction
        path.load(instruction.operands, position)
        operands = path.top(instruction.operands)
        if instruction.reads:
            operands = [self._outside_operand(step, position, path)]
        if instruction.keeps:
            operands = [o if o.condition else path.evaluated(o) for o in operands]
        chosen = self._choose_form(instruction.fast, operands, position, path)
        if self._is_compared(step):
            self._require_agreement(step, chosen[1] if chosen else operands, position, path)
        if instruction.access == "shuffle":
            results = self._shuffle(step, operands, path, count)
        elif chosen:
            results = self._fold(step, chosen[1], position, path, count) or self._use_form(
                *chosen, position, path
            )
        else:
            results = self._call_function(step, operands, position, path, count)
        if not instruction.keeps:
            path.drop(instruction.operands)
        return results

    def _is_compared(self, step: Step) -> bool:
        return self._comparison is not None and self._comparison.watches(step)

    def _require_agreement(
        self, step: CallStep, operands: list[Symbol], position: int, path: Path
    ) -> None:
        """Unless the dialects surely agree, leave the step for the evaluator to compare them."""
        instruction, kinds = step.instruction, [operand.kind for operand in operands]
        if instruction.agrees_on and all(map(Kind.covers, instruction.agrees_on, kinds)):
            return
        if not instruction.agrees or instruction.access != "pure":
            path.leave(position)
            raise PathEnds
        arguments = ", ".join(operand.code for operand in operands)
        path.leave_if(f"not {path.names.constant(instruction.agrees)}({arguments})", position)

    def _outside_operand(self, step: CallStep, position: int, path: Path) -> Symbol:
        reads = step.instruction.reads
        if reads == "variable":
            symbol = path.cells[self.variable_cells[step.argument]]
            if symbol.kind.allows(type(None)):
                path.leave_if(f"{symbol.code} is None", position)
            return symbol
        if self.loop_names:
            return path.cells[f"{self.loop_names[-1]}.{reads}"]
        name = path.names.fresh()
        path.attempt(f"{name} = machine.innermost_loop().{reads}", position, repeatable=True)
        return Symbol(name, COUNTER if reads == "index" else ANY)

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
        if reach is None and not path.whole_stack:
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

    def _choose_form(
        self, forms: Sequence[Form], operands: list[Symbol], position: int, path: Path
    ) -> tuple[Form, list[Symbol]] | None:
        """A form that fits what is known or, behind a guard, what is expected."""
        if self._feedback.keeps_missing(position):
            return None
        known = [operand.kind for operand in operands]
        for form in forms:
            if all(map(Kind.covers, form.takes, known)):
                return form, operands
        expected = self._feedback.operands_at(position) or [self._usual_value] * len(operands)
        for form in forms if self._guesses else ():
            kinds = [
                kind if taken.covers(kind) else kind & guess
                for taken, kind, guess in zip(form.takes, known, expected, strict=True)
            ]
            if all(kind.types for kind in kinds) and all(map(Kind.covers, form.takes, kinds)):
                pairs = zip(operands, kinds, strict=True)
                return form, [path.require(operand, kind, ~position) for operand, kind in pairs]
        return None

    def _fold(
        self, step: CallStep, operands: list[Symbol], position: int, path: Path, count: int
    ) -> list[Symbol] | None:
        values = [operand.constant for operand in operands]
        if step.instruction.access != "pure" or any(value is UNKNOWN for value in values):
            return None
        try:
            result = step.instruction.function(*values)
        except (ProgramError, ArithmeticError):
            path.leave(position)
            raise PathEnds from None
        return [path.constant(value) for value in (result if count > 1 else [result])]

    def _use_form(
        self, form: Form, operands: list[Symbol], position: int, path: Path
    ) -> list[Symbol]:
        if form.second:
            operands = [path.evaluated(operand) for operand in operands]
        if form.divides and _may_be_zero(operands[-1]):
            operands = [*operands[:-1], path.evaluated(operands[-1])]
            path.leave_if(f"not {operands[-1].code}", ~position)
        named = {name: _Operand(o, path) for name, o in zip("abc", operands, strict=False)}
        code = form.code.format_map(named)
        if len(operands) == 1 and code == operands[0].code and not form.is_condition:
            return operands
        # A bare {a.truth} stays as it is, so that the branch can tell which value it tested.
        code = code if form.code == "{a.truth}" else f"({code})"
        kind = form.gives(*(o.kind for o in operands)) if callable(form.gives) else form.gives
        result = flag(code) if form.is_condition else Symbol(code, kind)
        if form.raises:
            result = Symbol(path.names.fresh(), kind)
            path.attempt(f"{result.code} = {code}", position, repeatable=True)
        elif len(code) > LONGEST_EXPRESSION:
            result = path.assign(result.code, kind)
        if form.within and (checks := bounds_checks("{0}", form.within, kind)):
            result = path.evaluated(result)
            path.leave_if(f"not ({' and '.join(checks).format(result.code)})", ~position)
            result = result._replace(kind=kind & form.within)
            if not result.kind.types:
                raise PathEnds
        rest = self._use_form(form.second, operands, position, path) if form.second else []
        return [result, *rest]

    def _call_function(
        self, step: CallStep, operands: list[Symbol], position: int, path: Path, count: int
    ) -> list[Symbol]:
        instruction, names = step.instruction, path.names
        arguments = [operand.code for operand in operands]
        is_effect = instruction.access == "effect"
        cell = None
        if is_effect and step.argument is not None:
            arguments.insert(0, names.constant(step.argument))
            cell = self.variable_cells.get(step.argument)
        if is_effect:
            arguments.insert(0, "machine")
        results = [Symbol(names.fresh(), path.every_value) for _ in range(count)]
        targets = ", ".join(result.code for result in results) or "_"
        call = f"{targets} = {names.constant(instruction.function)}({', '.join(arguments)})"
        if cell:  # the function may read or change the variable that it names
            path.store_cell(cell)
        path.attempt(call, position, repeatable=not is_effect)
        if cell:
            path.cells[cell] = path.assign(f"variables.get({arguments[1]})", ANY)
        return results


def _may_be_zero(symbol: Symbol) -> bool:
    if symbol.constant is not UNKNOWN:
        return not symbol.constant
    return symbol.kind.types != {int} or symbol.kind.low <= 0 <= symbol.kind.high
