"""From nested nodes to a flat list of steps."""

from collections.abc import Iterator, Sequence

from esokernel.engine import nodes, steps
from esokernel.engine.applying import application
from esokernel.engine.steps import Step


def lower(block: nodes.Block) -> list[Step]:
    return _Lowering().lower(block)


def jump_target(step: Step) -> int | None:
    return step.target if isinstance(step, steps.Test | steps.Goto | steps.NextRound) else None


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

    def __init__(self) -> None:
        self.steps: list[Step] = []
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
        for node in block:
            if isinstance(node, nodes.Push):
                self.steps.append(steps.PushValue(node))
            elif isinstance(node, nodes.Call):
                controls = node.instruction.access == "control"
                self.steps.append(steps.Control(node) if controls else application(node))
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
        total = 0
        for position in range(start, len(self.steps)):
            step, previous = self.steps[position], self.steps[position - 1]
            target = jump_target(step)
            if target is not None and target <= position:
                return None
            if not isinstance(step, steps.CallStep):
                continue
            reach = step.instruction.reach
            if callable(reach):
                joined = any(jump_target(s) == position for s in self.steps[start:position])
                if joined or not isinstance(previous, steps.PushValue):
                    return None
                reach = reach(previous.value)
            if reach is None:
                return None
            total += step.instruction.operands + reach
        return total
