"""Translates each kind of step that does not jump, and the rounds of a loop over a sequence."""

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

from esokernel.engine.bytecode import steps
from esokernel.engine.bytecode.inlining import EnterString, LeaveString
from esokernel.engine.bytecode.steps import Apply
from esokernel.engine.compiler.code import Suite
from esokernel.engine.compiler.forms import take_room
from esokernel.engine.compiler.locals import OpenProbe
from esokernel.engine.compiler.operations import Operations
from esokernel.engine.compiler.path import Path
from esokernel.engine.compiler.setting import Setting
from esokernel.engine.compiler.symbols import Symbol
from esokernel.engine.kinds import (
    ANY,
    COUNTABLE,
    COUNTER,
    FLOAT,
    RANGE,
    TEXT,
    Kind,
    integers,
)
from esokernel.engine.machine import gather_all
from esokernel.engine.values import LIST, SMALL_NUMBER, STRINGS, Elements, make_list

MOST_SLOTS_WITHIN_A_ROUND = 24  # each way out of the function has to push them all
_ANNOUNCED_WITH_ITS_LOOP = FLOAT | integers(-COUNTABLE, COUNTABLE)
_ELEMENTS = {RANGE: COUNTER, TEXT: TEXT}


def _element_of(sequence: Symbol) -> Kind:
    if sequence.contents:
        return sequence.contents.elements.kind
    return _ELEMENTS.get(sequence.kind, ANY)


class Statements(Operations):
    """The locals of a loop over a sequence are named after its head: `items7`, `gathered7`."""

    def __init__(self, setting: Setting, prologue: Suite) -> None:
        super().__init__(setting)
        self._prologue = prologue
        self._fresh_stacks: set[str] = set()
        self._elements: dict[int, Kind] = {}
        self._gathered: dict[int, Kind] = {}
        self._heads: list[int] = []
        self._element_is_index: dict[int, bool] = {}

    def translate(self, step: steps.Step, position: int, path: Path) -> None:
        if len(path.slots) > MOST_SLOTS_WITHIN_A_ROUND:
            path.spill(keep=MOST_SLOTS_WITHIN_A_ROUND // 2)
        match step:
            case steps.PushValue():
                path.slots.append(path.constant(step.value))
            case Apply():
                self.apply(step, position, path)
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
                self._gather(self.results(step, position, path, 1), position, path)
                self.drop_operands(step, path)
            case steps.GatherAll():
                self._gather_all(position, path)
            case steps.EndLoop():
                self._end_loop(position, path)
            case EnterString():
                self._enter_string(step, position, path)
            case LeaveString() if step.fresh_stack:
                path.take_stack_back(position)
                path.close_frame()

    def _end_probe(self, step: steps.EndProbe, position: int, path: Path) -> None:
        if not path.probes:
            self.run_on_machine(step, position, path)
            return
        path.load(1, position)
        path.slots = [*path.probes.pop().saved, path.slots[-1]]

    def _enter_string(self, step: EnterString, position: int, path: Path) -> None:
        comparison, machine = self._setting.comparison, self._setting.machine
        is_alone = path.holds_whole_stack and len(path.slots) == 1
        if comparison and not comparison.is_settled(step, step.text, is_alone, machine):
            raise path.given_up(position)
        path.load(1, position)
        path.drop(1)
        if step.fresh_stack:
            outer = self._set_stack_aside(position, path)
            path.open_frame(f"machine.outer_stacks.append({outer})")

    def _set_stack_aside(self, position: int, path: Path) -> str:
        # A fresh stack ends up empty, so one serves for every round.
        fresh = f"fresh{position}"
        if fresh not in self._fresh_stacks:
            self._fresh_stacks.add(fresh)
            self._prologue.add(f"{fresh} = {path.names.constant(deque)}()")
        return path.set_stack_aside(fresh)

    def adopt_running_loop(self, head: int, counts: bool, path: Path) -> None:
        """The outermost loop was begun by the evaluator, so the machine has it already."""
        self._elements[head] = COUNTER if counts else ANY
        path.suite.add(f"loop{head} = machine.loops[-1]")
        path.suite.add(f"items{head}, gathered{head} = loop{head}.items, loop{head}.gathered")

    def _begin_loop(self, step: steps.BeginLoop, position: int, path: Path) -> None:
        head = position + 1
        (sequence,) = self.results(step, position, path, 1)
        self._elements[head] = _element_of(sequence)
        known = sequence.constant
        self._element_is_index[head] = type(known) is range and known == range(known.stop)
        if step.gathers:
            sequence = path.readable(sequence)
            take_room(f"len({sequence.items})", LIST, position, path)
            path.suite.add(f"gathered{head} = []")
        self.drop_operands(step, path)
        path.suite.add(f"items{head} = iter({sequence.items})")
        gathered = f"gathered{head}" if step.gathers else "[]"
        outer = self._set_stack_aside(position, path) if step.isolated else None
        path.open_frame(f"loop{head} = machine.resume_loop(items{head}, {gathered}, {outer})")

    def _gather(self, values: list[Symbol], position: int, path: Path) -> None:
        head = self._heads[-1]
        if len(values) > 1 or not _ANNOUNCED_WITH_ITS_LOOP.covers(values[0].kind):
            take_room(str(len(values)), LIST, position, path)
        for value in values:
            self._gathered[head] = self._gathered.get(head, value.kind) | value.kind
            path.suite.add(f"gathered{head}.append({value.code})")

    def _gather_all(self, position: int, path: Path) -> None:
        head, count = self._heads[-1], len(path.slots)
        if path.holds_whole_stack:
            # With one value in every round, the size was checked when the loop began.
            if count > 1 or (count and self._setting.flow.has_branches(head)):
                path.leave_if(f"len(gathered{head}) + {count} > budget.limits.size", position)
            if count:
                self._gather(path.slots, position, path)
                path.drop(count)
            return
        self._gathered[head] = ANY
        path.spill()
        gather = f"{path.names.constant(gather_all)}(gathered{head}, {path.stack})"
        path.attempt(gather, position, repeatable=True)
        path.note_stack_is_empty()

    def _end_loop(self, position: int, path: Path) -> None:
        opening, head = self._setting.flow.opening_of(position)
        results = [self._gathered_list(head, position, path)] if opening.gathers else []
        if opening.isolated:
            path.take_stack_back(position)
        path.close_frame()
        path.slots += results

    def _gathered_list(self, head: int, position: int, path: Path) -> Symbol:
        kind, items = self._gathered.get(head, ANY), path.assign(f"gathered{head}", ANY).code
        if SMALL_NUMBER.covers(kind):
            return path.list_of(items, Elements(kind))
        if kind == TEXT:
            take_room(f"sum(map(len, {items})) + len({items})", TEXT, position, path)
            return path.list_of(items, STRINGS)
        name, make = path.names.fresh(), path.names.constant(make_list)
        path.attempt(f"{name} = {make}({items})", position, repeatable=True)
        return Symbol(name, LIST)

    @contextmanager
    def round_of(self, head: int, start: Path, is_outermost: bool) -> Iterator[Path]:
        """Open a `for` statement over the loop's items, and give the path inside it."""
        flow = self._setting.flow
        opening, first = flow.steps[head - 1 : head + 1]
        assert isinstance(opening, steps.BeginLoop) and isinstance(first, steps.NextRound)
        loop, element = f"loop{head}", Symbol(start.names.fresh(), self._elements[head])
        index = element
        if flow.reads_index(head) and not self._element_is_index.get(head):
            index = Symbol(start.names.fresh(), COUNTER)
            numbered = f"enumerate(items{head}, {f'{loop}.index + 1' if is_outermost else 0})"
            path = start.fork(f"for {index.code}, {element.code} in {numbered}")
        else:
            path = start.fork(f"for {element.code} in items{head}")
        if flow.reads_index(head):
            path.cells[f"{loop}.index"] = index
        path.cells[f"{loop}.element"] = element
        if first.pushes:
            path.slots.append(element)
        outer_names = self._loop_names
        self._loop_names = outer_names if opening.isolated else [*outer_names, loop]
        self._heads.append(head)
        yield path
        self._heads.pop()
        self._loop_names = outer_names
