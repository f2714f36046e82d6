"""A shadow of a machine: in each place where the machine has a value, it has that value's tag."""

from collections import deque
from collections.abc import Iterator, Sequence
from typing import TypeAlias

from esokernel.engine.machine import Machine, top_values
from esokernel.engine.values import Value

# The number of the step that made a value, or None if that cannot be known. A value that is older
# than the shadow has a negative tag, which says where it was then: see `Shadow.tag_of_older`.
Tag: TypeAlias = int | None

EXPOSED_AT_LEAST = 16


class ShadowStack:
    """Tags, top last. The older ones are a range until a step reaches them, so depth is free."""

    __slots__ = ("_bottom", "_older", "top")

    def __init__(self, older: range = range(0)) -> None:
        self._bottom: deque[Tag] = deque()  # that have been rotated under the older ones
        self._older = older
        self.top: deque[Tag] = deque()

    def __len__(self) -> int:
        return len(self._bottom) + len(self._older) + len(self.top)

    def __getitem__(self, height: int) -> Tag:
        for part in (self._bottom, self._older):
            if height < len(part):
                return part[height]
            height -= len(part)
        return self.top[height]

    def expose(self, count: int) -> None:
        """Have `top` hold `count` tags, or all that there are."""
        if (missing := count - len(self.top)) > 0:
            missing = max(missing, EXPOSED_AT_LEAST)
            self.top.extendleft(reversed(self._older[-missing:]))
            self._older = self._older[:-missing]
            while self._bottom and len(self.top) < count:
                self.top.appendleft(self._bottom.pop())

    def peek(self, count: int) -> list[Tag]:
        if count > len(self.top):
            self.expose(count)
        return top_values(self.top, count)

    def cut_to(self, depth: int) -> None:
        top = self.top
        count = len(self._bottom) + len(self._older) + len(top) - depth
        if count > len(top):
            if not depth:
                self._bottom, self._older = deque(), range(0)
            self.expose(count)
        for _ in range(count if depth else len(top)):
            top.pop()

    def rotate(self, places: int) -> None:
        if not (self._older or self._bottom):
            return self.top.rotate(places)
        for _ in range(places):
            self.expose(1)
            self._bottom.appendleft(self.top.pop())
        for _ in range(-places):
            if self._bottom:
                self.top.append(self._bottom.popleft())
            elif self._older:
                self.top.append(self._older[0])
                self._older = self._older[1:]
            else:
                self.top.rotate(-1)
        return None

    def move_to(self, other: "ShadowStack") -> None:
        other.top.extend(self.peek(len(self)))
        self.cut_to(0)


class ShadowLoop:
    __slots__ = ("element", "gathered", "is_isolated", "sequence")

    def __init__(self, sequence: Tag, element: Tag, gathered: ShadowStack, isolated: bool) -> None:
        self.sequence, self.element = sequence, element
        self.gathered, self.is_isolated = gathered, isolated


class _Variables(dict[str, Value]):
    """The machine's own. An instruction that sets one without declaring so loses its tag."""

    tags: dict[str, Tag]

    def __setitem__(self, name: str, value: Value) -> None:
        dict.__setitem__(self, name, value)
        self.tags[name] = None


class Shadow:
    """The loops of all frames are in one list, and so are the stacks that have been set aside."""

    def __init__(self, machine: Machine) -> None:
        tagged = 0

        def older(count: int) -> range:
            nonlocal tagged
            tagged += count
            return range(count - tagged - 1, -tagged - 1, -1)

        frames = [(f.loops, f.stack) for f in machine.callers] + [(machine.loops, machine.stack)]
        real = [s for loops, last in frames for s in (*(o.outer_stack for o in loops), last)]
        distinct = {id(stack): stack for stack in real if stack is not None}
        stacks = {key: ShadowStack(older(len(stack))) for key, stack in distinct.items()}
        *self.set_aside, self.stack = stacks.values()
        self.callers = [stacks[id(caller.stack)] for caller in machine.callers]
        names = sorted(machine.variables)
        self.variables: dict[str, Tag] = dict(zip(names, older(len(names)), strict=True))
        self.loops = [
            ShadowLoop(
                older(1)[0],
                older(1)[0],
                ShadowStack(older(len(o.gathered))),
                o.outer_stack is not None,
            )
            for loops, _ in frames
            for o in loops
        ]
        # As the machine's: a stack, the height that a probe stays above, and what stood there.
        self.probes: list[tuple[ShadowStack, int, Sequence[Tag]]] = [
            (stacks[id(p.stack)], p.floor, older(len(p.saved))) for p in machine.probes
        ]
        machine.variables = variables = _Variables(machine.variables)
        variables.tags = self.variables

    def tag_of_older(self, tag: int) -> Tag:
        """This shadow's tag for a value, given that of a shadow which begins where it stands."""
        index = -tag - 1
        for holder in self._holders():
            if index < len(holder):
                return holder[index]
            index -= len(holder)
        return None

    def _holders(self) -> Iterator[ShadowStack | Sequence[Tag]]:
        """In the order in which `__init__` gives out tags."""
        yield from (*self.set_aside, self.stack)
        yield [self.variables[name] for name in sorted(self.variables)]
        for loop in self.loops:
            yield from ([loop.sequence, loop.element], loop.gathered)
        yield from (saved for _, _, saved in self.probes)

    def undo_probe(self) -> None:
        stack, floor, saved = self.probes.pop()
        stack.cut_to(floor)
        stack.top.extend(saved)

    def begin_stack(self) -> None:
        self.set_aside.append(self.stack)
        self.stack = ShadowStack()

    def end_loop(self) -> None:
        if self.loops.pop().is_isolated:
            self.stack = self.set_aside.pop()

    def element(self) -> Tag:
        return next(loop.element for loop in reversed(self.loops) if not loop.is_isolated)

    def catch_up(self, machine: Machine) -> None:
        """Follow what the evaluator does between steps: a call, a return or a halt."""
        if len(machine.callers) > len(self.callers):
            self.callers.append(self.stack)
            if machine.stack is not machine.callers[-1].stack:
                self.begin_stack()
        elif len(machine.callers) < len(self.callers):
            if self.callers.pop() is not self.stack:
                self.stack.move_to(self.set_aside[-1])
                self.stack = self.set_aside.pop()
        elif machine.halted:
            while self.probes:
                self.undo_probe()
            while len(self.loops) > sum(len(caller.loops) for caller in machine.callers):
                self.end_loop()
