"""Writes the Python for each step that does not jump, and for a loop over a sequence.

An instruction becomes a move of symbols, one of its fast forms, or a call of its function.
"""

from collections import defaultdict, deque
from collections.abc import Iterator
from contextlib import contextmanager

from esokernel.engine.bytecode import steps
from esokernel.engine.bytecode.inlining import EnterString, LeaveString
from esokernel.engine.bytecode.steps import Apply, CallStep, Step, application
from esokernel.engine.compiler import selection
from esokernel.engine.compiler.code import Exit
from esokernel.engine.compiler.context import Context
from esokernel.engine.compiler.feedback import MOST_SLOTS
from esokernel.engine.compiler.path import CodePath, OpenProbe
from esokernel.engine.compiler.plain_lists import as_value
from esokernel.engine.compiler.symbols import UNKNOWN, Symbol
from esokernel.engine.errors import ProgramError
from esokernel.engine.kinds import (
    ANY,
    COUNTABLE,
    COUNTER,
    FLOAT,
    Kind,
    integers,
)
from esokernel.engine.machine import Loop, gather_all
from esokernel.engine.nodes import Call
from esokernel.engine.values import (
    ANY_ELEMENTS,
    CHARACTERS,
    LIST,
    NO_ELEMENTS,
    Elements,
    List,
    Tuple,
    make_list,
)

MOST_SLOTS_WITHIN_A_ROUND = 24  # each way out of the function has to push them all
_ANNOUNCED_WITH_ITS_LOOP = FLOAT | integers(-COUNTABLE, COUNTABLE)
_ITERATORS: dict[type | None, Elements] = {
    type(iter(range(0))): Elements(COUNTER),
    **{type(iter(text)): CHARACTERS for text in "aé"},
}


def _takes_only_the_machine(step: CallStep) -> bool:
    instruction = step.instruction
    has_operands = instruction.operands or instruction.reads or step.argument is not None
    return instruction.edits_stack and not (has_operands or instruction.drops_mismatch)


class Statements:
    """The locals of a loop over a sequence are named after its head: `items7`, `gathered7`."""

    def __init__(self, context: Context) -> None:
        self.variable_cells: dict[str, str] = {}
        self._context = context
        self._loop_names: list[str] = []  # of the enclosing loops whose element can be read
        self._elements: dict[int, Elements] = {}
        self._gathered: defaultdict[int, Elements] = defaultdict(lambda: NO_ELEMENTS)
        self._heads: list[int] = []
        self._adopted: int | None = None
        self._element_is_index: dict[int, bool] = {}

    def write(self, step: steps.Step, position: int, path: CodePath) -> None:
        if len(path.slots) > MOST_SLOTS_WITHIN_A_ROUND:
            path.spill(keep=MOST_SLOTS_WITHIN_A_ROUND // 2)
        match step:
            case steps.PushValue():
                path.slots.append(path.constant(step.value))
            case Apply():
                self._apply(step, position, path)
            case steps.Control():
                raise path.given_up(position)
            case steps.BeginProbe():
                path.evaluate_slots()
                path.probes.append(OpenProbe(step.reach, list(path.slots)))
            case steps.EndProbe():
                self._end_probe(step, position, path)
            case steps.BeginLoop():
                self._begin_loop(step, position, path)
            case steps.GatherOne():
                self._gather(self._results(step, position, path, 1), position, path)
                self._drop_operands(step, path)
            case steps.GatherAll():
                self._gather_all(position, path)
            case steps.EndLoop():
                self._end_loop(position, path)
            case EnterString():
                self._enter_string(step, position, path)
            case LeaveString() if step.fresh_stack:
                path.take_stack_back(position)
                path.close_frame()

    def _apply(self, step: CallStep, position: int, path: CodePath) -> None:
        if self._context.guesses and (case := self._context.feedback.special_case(position)):
            step = application(Call(step.span, case, step.argument))
        instruction = step.instruction
        needs_machine = instruction.edits_stack or (
            instruction.is_effect and instruction.drops_mismatch
        )
        if not instruction.is_pure and self._context.is_compared(step):
            self._run_on_machine(step, position, path)
        elif instruction.fast and instruction.fast[0].spreads and not instruction.operands:
            (values,) = selection.use_form(
                instruction.fast[0], [], step.argument, position, path, self._context
            )
            path.spread(values.code, position)
        elif needs_machine:
            self._run_on_machine(step, position, path)
        elif instruction.rearranges:
            if not self._rearrange(step, position, path):
                self._run_on_machine(step, position, path)
        elif instruction.stores:
            (result,) = self.call(step, position, path, 1)
            path.cells[self.variable_cells[step.argument]] = path.evaluated(result)
        else:
            results = self.call(step, position, path, instruction.results)
            path.slots += results

    def _run_on_machine(self, step: Step, position: int, path: CodePath) -> None:
        comparison = self._context.comparison
        run = comparison.runner(step) if comparison else step.run
        if isinstance(step, CallStep) and not self._context.is_compared(step):
            run = step.function if _takes_only_the_machine(step) else run
        may_be_seen = isinstance(step, CallStep) and step.instruction.takes_machine
        path.run_on_machine(f"{path.names.constant(run)}(machine)", position, may_be_seen)

    def call(self, step: CallStep, position: int, path: CodePath, count: int) -> list[Symbol]:
        """Pop the operands, and return the function's `count` results."""
        results = self._results(step, position, path, count)
        self._drop_operands(step, path)
        return results

    def _drop_operands(self, step: CallStep, path: CodePath) -> None:
        path.drop(0 if step.instruction.keeps else step.instruction.operands)

    def _results(self, step: CallStep, position: int, path: CodePath, count: int) -> list[Symbol]:
        """The operands stay in the slots, for the evaluator to find if the path leaves here."""
        instruction = step.instruction
        operands = self._operands(step, position, path)
        form, operands = selection.choose_form(
            instruction.fast, operands, position, path, self._context
        )
        if self._context.is_compared(step):
            operands = self._require_agreement(step, operands, position, path)
        if instruction.is_shuffle:
            return self._shuffle(step, operands, path, count)
        if not form:
            return self._call_function(step, operands, position, path, count)
        folded = selection.fold(instruction, form, operands, position, path)
        return folded or selection.use_form(
            form, operands, step.argument, position, path, self._context
        )

    def _operands(self, step: CallStep, position: int, path: CodePath) -> list[Symbol]:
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

    def _outside_operand(self, step: CallStep, position: int, path: CodePath) -> Symbol:
        reads = step.instruction.reads
        if reads not in ("element", "index"):
            symbol = path.cells[self.variable_cells[step.argument]]
            if symbol.kind.allows(type(None)):
                path.leave_if(f"{symbol.code} is None", position)
            return symbol
        if self._loop_names:
            return path.cells[f"{self._loop_names[-1]}.{reads}"]
        name = path.names.fresh()
        path.attempt(f"{name} = machine.innermost_loop().{reads}", position)
        return Symbol(name, COUNTER if reads == "index" else ANY)

    def _require_agreement(
        self, step: CallStep, operands: list[Symbol], position: int, path: CodePath
    ) -> list[Symbol]:
        """Unless the dialects surely agree, leave the step for the evaluator to compare them."""
        instruction, kinds = step.instruction, [operand.kind for operand in operands]
        if instruction.agrees_on and all(map(Kind.covers, instruction.agrees_on, kinds)):
            return operands
        if not instruction.agrees or not instruction.is_pure:
            raise path.given_up(position)
        operands = [path.evaluated(operand) for operand in operands]
        arguments = ", ".join(operand.code for operand in operands)
        path.leave_if(f"not {path.names.constant(instruction.agrees)}({arguments})", position)
        return operands

    def _shuffle(
        self, step: CallStep, operands: list[Symbol], path: CodePath, count: int
    ) -> list[Symbol]:
        returned = step.instruction.function(*operands)
        results = [returned] if count == 1 else list(returned or ())
        named = {s.code: s for s in results if results.count(s) > 1 and not s.condition}
        named = {code: path.readable(symbol) for code, symbol in named.items()}
        return [named.get(symbol.code, symbol) for symbol in results]

    def _rearrange(self, step: CallStep, position: int, path: CodePath) -> bool:
        """Run the instruction now, on the slots, if they hold all that it touches."""
        instruction, count = step.instruction, step.instruction.operands
        path.load(count, position)
        arguments = [symbol.constant for symbol in path.top(count)]
        if any(argument is UNKNOWN for argument in arguments):
            return False
        reach = instruction.reach_under(arguments)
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
        self, step: CallStep, operands: list[Symbol], position: int, path: CodePath, count: int
    ) -> list[Symbol]:
        instruction, names = step.instruction, path.names
        arguments = [(path.evaluated(o) if o.contents else o).code for o in operands]
        is_effect = instruction.is_effect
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
        if is_effect:
            path.act(call, position)
        else:
            path.attempt(
                call, position, Exit.GUARD_FAILED if instruction.special_case else Exit.HANDED_OVER
            )
        if cell:
            path.cells[cell] = path.assign(f"variables.get({arguments[1]})", ANY)
        return results

    def _end_probe(self, step: steps.EndProbe, position: int, path: CodePath) -> None:
        if not path.probes:
            self._run_on_machine(step, position, path)
            return
        path.load(1, position)
        path.slots = [*path.probes.pop().saved, path.slots[-1]]

    def _enter_string(self, step: EnterString, position: int, path: CodePath) -> None:
        comparison, machine = self._context.comparison, self._context.machine
        is_alone = path.holds_whole_stack and len(path.slots) == 1
        if comparison and not comparison.is_settled(step, step.text, is_alone, machine):
            raise path.given_up(position)
        path.load(1, position)
        path.drop(1)
        if step.fresh_stack:
            outer = self._set_stack_aside(position, path)
            path.open_frame(f"machine.outer_stacks.append({outer})")

    def _set_stack_aside(self, position: int, path: CodePath) -> str:
        # A fresh stack ends up empty, so one serves for every round.
        fresh = f"fresh{position}"
        path.names.prologue[fresh] = f"{path.names.constant(deque)}()"
        return path.set_stack_aside(fresh)

    def adopt_running_loop(self, head: int, iterator: type | None, path: CodePath) -> None:
        """The outermost loop was begun by the evaluator, so the machine has it already."""
        self._adopted, self._elements[head] = head, _ITERATORS.get(iterator, ANY_ELEMENTS)
        path.suite.add(f"loop{head} = machine.loops[-1]")
        path.suite.add(f"items{head}, gathered{head} = loop{head}.items, loop{head}.gathered")
        if iterator in _ITERATORS:
            is_other = f"type(items{head}) is not {path.names.constant(iterator)}"
            path.leave_if(is_other, head, Exit.ENTRY_REFUSED)

    def _begin_loop(self, step: steps.BeginLoop, position: int, path: CodePath) -> None:
        head = position + 1
        (sequence,) = self._results(step, position, path, 1)
        self._elements[head] = sequence.elements
        known = sequence.constant
        self._element_is_index[head] = type(known) is range and known == range(known.stop)
        if step.gathers:
            sequence = path.readable(sequence)
            selection.announce(
                f"len({sequence.items})", sequence.size, LIST, position, path, self._context
            )
            path.suite.add(f"gathered{head} = []")
        self._drop_operands(step, path)
        path.suite.add(f"items{head} = iter({sequence.items})")
        values = f"map({path.names.constant(as_value)}, {{}})".format
        items = values(f"items{head}") if sequence.elements.inner else f"items{head}"
        gathered = f"[*{values(f'gathered{head}')}]" if step.gathers else "[]"
        outer = self._set_stack_aside(position, path) if step.isolated else None
        loop = f"{path.names.constant(Loop)}({items}, {gathered}, {outer})"
        path.open_frame(f"machine.loops.append(loop{head} := {loop})")

    def _gather(self, values: list[Symbol], position: int, path: CodePath) -> None:
        head = self._heads[-1]
        if len(values) > 1 or not _ANNOUNCED_WITH_ITS_LOOP.covers(values[0].kind):
            count = str(len(values))
            selection.take_room(
                count, f"{selection.room_for(count, LIST)} + {path.unannounced}", position, path
            )
        for value in values:
            self._gathered[head] |= value.as_element
            is_shared = sum(slot.code == value.code for slot in path.slots) > 1
            if value.contents and (is_shared or head == self._adopted):
                value = path.evaluated(value)
            path.suite.add(
                f"gathered{head}.append({value.items if value.is_expression else value.code})"
            )

    def _gather_all(self, position: int, path: CodePath) -> None:
        head, count = self._heads[-1], len(path.slots)
        if path.holds_whole_stack:
            # With one value in every round, the size was checked when the loop began.
            if count > 1 or (count and self._context.flow.has_branches(head)):
                path.leave_if(f"len(gathered{head}) + {count} > budget.limits.size", position)
            if count:
                self._gather(path.slots, position, path)
                path.drop(count)
            return
        self._gathered[head] = ANY_ELEMENTS
        path.spill()
        gather = f"{path.names.constant(gather_all)}(gathered{head}, {path.stack})"
        path.attempt(gather, position)
        path.holds_whole_stack = True

    def _end_loop(self, position: int, path: CodePath) -> None:
        opening, head = self._context.flow.opening_of(position)
        results = [self._gathered_list(head, position, path)] if opening.gathers else []
        if opening.isolated:
            path.take_stack_back(position)
        path.close_frame()
        path.slots += results

    def _gathered_list(self, head: int, position: int, path: CodePath) -> Symbol:
        elements, items = self._gathered[head], path.assign(f"gathered{head}", ANY).code
        if elements.are_known and self._context.allows_depth(elements):
            result = path.sequence(items, LIST, elements)
            if elements.are_flat:
                return result
            size = path.assign(selection.size_code(result, path), ANY).code
            selection.take_room(size, size, position, path)
            return result._replace(size=size)
        if elements.kind.allows(List) or elements.kind.allows(Tuple):
            items = f"map({path.names.constant(as_value)}, {items})"
        name = path.names.fresh()
        path.attempt(f"{name} = {path.names.constant(make_list)}({items})", position)
        return Symbol(name, LIST)

    @contextmanager
    def round_of(self, head: int, start: CodePath, is_outermost: bool) -> Iterator[CodePath]:
        """Open a `for` statement over the loop's items, and give the path inside it."""
        flow = self._context.flow
        opening, first = flow.steps[head - 1 : head + 1]
        assert isinstance(opening, steps.BeginLoop) and isinstance(first, steps.NextRound)
        loop, name = f"loop{head}", start.names.fresh()
        index = Symbol(name, COUNTER)
        if flow.reads("index", head) and not self._element_is_index.get(head):
            index = Symbol(start.names.fresh(), COUNTER)
            numbered = f"enumerate(items{head}, {f'{loop}.index + 1' if is_outermost else 0})"
            path = start.fork(f"for {index.code}, {name} in {numbered}")
        else:
            path = start.fork(f"for {name} in items{head}")
        if flow.reads("index", head):
            path.cells[f"{loop}.index"] = index
        element = path.element(name, self._elements[head])
        if flow.reads("element", head):  # an inner loop may push it again and again
            element = path.evaluated(element)
        path.cells[f"{loop}.element"] = element
        if first.pushes:
            path.slots.append(element)
        outer_names = self._loop_names
        self._loop_names = outer_names if opening.isolated else [*outer_names, loop]
        self._heads.append(head)
        yield path
        self._heads.pop()
        self._loop_names = outer_names
