"""From nested nodes to a flat list of steps."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

from esokernel.engine import nodes
from esokernel.engine.bytecode import steps
from esokernel.engine.bytecode.inlining import EnterString, LeaveString, can_be_inlined
from esokernel.engine.bytecode.steps import Step
from esokernel.engine.errors import ProgramError
from esokernel.engine.instructions import Subprogram
from esokernel.engine.limits import paced

# Parses a string that is run as code. Raises ProgramError.
Reader: TypeAlias = Callable[[Subprogram], nodes.Block]

LONGEST_PROBE_STUDIED = 1_000


def lower(block: nodes.Block, read: Reader | None = None) -> list[Step]:
    """With `read`, a constant string that is run as code is lowered in place, if it can be."""
    return _Lowering(read, []).lower(block)


def jump_target(step: Step) -> int | None:
    return step.target if isinstance(step, steps.Test | steps.Goto | steps.NextRound) else None


def reach_of(step: steps.CallStep, previous: Step | None) -> int | None:
    """How far below its operands a step works, if that is known. `previous` always runs before."""
    reach = step.instruction.reach
    if callable(reach):
        return reach(previous.value) if isinstance(previous, steps.PushValue) else None
    return reach


def loop_ends(program: Sequence[Step]) -> dict[int, int]:
    """For each position that is jumped back to, where its loop ends. The loops nest properly."""
    ends = {}
    for position, step in enumerate(program):
        target = jump_target(step)
        if target is not None and target <= position:
            ends[target] = position + 1
    later: list[int] = []
    for head in sorted(ends, reverse=True):
        while later and later[-1] < ends[head]:
            ends[head] = max(ends[head], ends[later.pop()])
        later.append(head)
    return ends


class _Lowering:
    """A statement's method yields each of its blocks at the point where that block belongs."""

    def __init__(self, read: Reader | None, earlier: list[Step]) -> None:
        self.read = read
        self.steps = earlier
        self.labels: dict[str, int] = {}
        self.jumps: list[tuple[steps.Test, str]] = []

    def lower(self, block: nodes.Block) -> list[Step]:
        pending = [self._block(block)]
        while pending:
            inner = next(pending[-1], None)
            if inner is None:
                pending.pop()
            else:
                pending.append(self._block(inner))
        for jump, label in self.jumps:
            jump.target = self.labels[label]
        return self.steps

    def _block(self, block: nodes.Block) -> Iterator[nodes.Block]:
        previous = None
        for node in paced(block):
            if isinstance(node, nodes.Push):
                self.steps.append(steps.PushValue(node))
            elif isinstance(node, nodes.Call):
                if not node.instruction.is_control:
                    self.steps.append(steps.application(node))
                elif not (isinstance(previous, nodes.Push) and self._inline(node, previous.value)):
                    self.steps.append(steps.Control(node))
            elif isinstance(node, nodes.Label):
                self.labels[node.name] = len(self.steps)
                self.steps.append(Step(node.span))
            elif isinstance(node, nodes.Jump):
                jump = steps.Test(node.test, jumps_if=True)
                self.jumps.append((jump, node.label))
                self.steps.append(jump)
            elif isinstance(node, nodes.Branch):
                yield from self._branch(node)
            elif isinstance(node, nodes.While):
                yield from self._while(node)
            else:
                yield from self._each(node)
            previous = node

    def _inline(self, call: nodes.Call, text: object) -> bool:
        if not (self.read and call.instruction.runs and isinstance(text, str)):
            return False
        subprogram, start = call.instruction.runs(text), len(self.steps)
        try:
            block = self.read(subprogram)
        except ProgramError:
            return False  # it is an error only if the step is reached
        self.steps.append(EnterString(call, text, subprogram.fresh_stack))
        _Lowering(None, self.steps).lower(block)
        if not can_be_inlined(self.steps[start + 1 :]):
            del self.steps[start:]
            return False
        for step in self.steps[start:]:
            step.span = call.span
        self.steps.append(LeaveString(call, subprogram.fresh_stack))
        return True

    def _branch(self, node: nodes.Branch) -> Iterator[nodes.Block]:
        yield from self._probe(node.test, node.probe)
        test = steps.Test(node.test, jumps_if=False)
        self.steps.append(test)
        yield node.then
        skip = steps.Goto(node.test.span)
        if node.otherwise:
            self.steps.append(skip)
        test.target = len(self.steps)
        yield node.otherwise
        skip.target = len(self.steps)

    def _while(self, node: nodes.While) -> Iterator[nodes.Block]:
        head = len(self.steps)
        again = steps.Goto(node.opening.span, head)
        if node.test is None or node.tests_last:
            self.steps.append(Step(node.opening.span, node.opening.instruction))
            yield node.body
            self.steps.append(again if node.test is None else steps.Test(node.test, True, head))
        else:
            test = steps.Test(node.test, jumps_if=False)
            self.steps.append(test)
            yield node.body
            self.steps.append(again)
            test.target = len(self.steps)
        yield node.after

    def _each(self, node: nodes.Each) -> Iterator[nodes.Block]:
        span, instruction, _ = node.items
        gathers = node.isolated or node.gather is not None
        yield from self._probe(node.items, node.probe)
        next_round = steps.NextRound(node.items, node.pushes_element)
        self.steps += [steps.BeginLoop(node.items, gathers, node.isolated), next_round]
        head = len(self.steps) - 1
        yield node.body
        if node.gather:
            self.steps.append(steps.GatherOne(node.gather))
        elif node.isolated:
            self.steps.append(steps.GatherAll(span, instruction))
        self.steps.append(steps.Goto(span, head))
        next_round.target = len(self.steps)
        self.steps.append(steps.EndLoop(span, instruction, gathers))

    def _probe(self, owner: nodes.Call, probe: nodes.Block | None) -> Iterator[nodes.Block]:
        if probe is None:
            return
        begin = steps.BeginProbe(owner.span, owner.instruction)
        self.steps.append(begin)
        start = len(self.steps)
        yield probe
        begin.reach = self._reach(start)
        self.steps.append(steps.EndProbe(owner.span, owner.instruction))

    def _reach(self, start: int) -> int | None:
        """At most how many values the steps from `start` on can disturb."""
        if len(self.steps) - start > LONGEST_PROBE_STUDIED:
            return None
        total, targets = 0, set()
        for position in range(start, len(self.steps)):
            step, previous = self.steps[position], self.steps[position - 1]
            target = jump_target(step)
            if target is not None and target <= position:
                return None
            targets.add(target)
            if not isinstance(step, steps.CallStep):
                continue
            reach = reach_of(step, None if position in targets else previous)
            if reach is None:
                return None
            total += step.instruction.operands + reach
        return total
