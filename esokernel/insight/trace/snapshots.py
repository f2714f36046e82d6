"""A machine's whole state between two steps, from which a run can go on any number of times.

Values never change, so only their containers are copied: stacks, arrays, and what loops gather.
"""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from sys import getsizeof
from typing import NamedTuple

from esokernel.engine.grammar import BYTES_A_TOKEN
from esokernel.engine.machine import Caller, Loop, Machine, Probe, Program, Stack
from esokernel.engine.values import Value
from esokernel.insight.trace.chunks import Chunk, Chunks, Clean, bytes_beside, chunked, values_in
from esokernel.insight.trace.dirty_tracking import DirtyTracker

BYTES_A_RECORD = 400  # of a frame, a loop, a probe or an array, without its values
WORK_A_RECORD = 50


class _Loop(NamedTuple):
    sequence: Sequence[Value]
    element: Value
    round: int
    gathered: Chunks
    outer_stack: int | None


class _Frame(NamedTuple):
    program: Program
    position: int
    source: str
    loops: list[_Loop]
    stack: int


class _Probe(NamedTuple):
    stack: int
    floor: int
    saved: Chunks


class Snapshot(NamedTuple):
    """Frames, loops and probes can share a stack, so they refer to it by its key in `stacks`."""

    stacks: dict[int, Chunks]
    frames: list[_Frame]  # the callers, and then the running one
    probes: list[_Probe]
    variables: dict[str, Value]
    arrays: dict[str, Chunks]
    printed: bool
    next_stack_check: int
    chunks: Chunks  # all that it holds, for weighing

    @property
    def records(self) -> int:
        loops = sum(len(frame.loops) for frame in self.frames)
        return len(self.frames) + loops + len(self.probes) + len(self.arrays)

    def bytes_beside(self, other: "Snapshot | None") -> int:
        """About what it takes to keep this snapshot as well as the other."""
        theirs = other._strings() if other else {}
        strings = sum(size for key, size in self._strings().items() if key not in theirs)
        values = bytes_beside(self.chunks, other.chunks if other else ())
        return values + strings + self.records * BYTES_A_RECORD + getsizeof(self.variables)

    def _strings(self) -> dict[int, int]:
        """The weight of each string that is running as code."""
        programs = (frame.program for frame in self.frames[1:])
        return {id(p): len(p.steps) * BYTES_A_TOKEN + getsizeof(p.text) for p in programs}

    def restore(self, machine: Machine, prepare: Callable[[Program], Program]) -> None:
        """Make `machine` ready for `Evaluator.resume`. `prepare` gives each program to run."""
        stacks: dict[int, Stack] = {key: deque(values_in(s)) for key, s in self.stacks.items()}
        *machine.callers, running = (
            Caller(
                prepare(program), position, source, [_resumed(o, stacks) for o in loops], stacks[s]
            )
            for program, position, source, loops, s in self.frames
        )
        machine.program, machine.position, machine.source, machine.loops, machine.stack = running
        machine.probes = [
            Probe(stacks[key], floor, list(values_in(saved))) for key, floor, saved in self.probes
        ]
        machine.variables = dict(self.variables)
        machine.arrays = {name: list(values_in(array)) for name, array in self.arrays.items()}
        machine.printed, machine.next_stack_check = self.printed, self.next_stack_check


def _resumed(kept: _Loop, stacks: dict[int, Stack]) -> Loop:
    outer_stack = None if kept.outer_stack is None else stacks[kept.outer_stack]
    loop = Loop(kept.sequence, list(values_in(kept.gathered)), outer_stack)
    loop.element, loop.index = kept.element, kept.round
    loop.items = _from(kept.sequence, kept.round + 1)
    return loop


def _from(sequence: Sequence[Value], start: int) -> Iterator[Value]:
    items = iter(sequence)
    if not hasattr(items, "__setstate__"):
        return iter(sequence[start:])
    items.__setstate__(start)  # as when it is unpickled, which copies nothing
    return items


class _Copy(NamedTuple):
    original: Sequence[Value]  # held, so that its id is not given to another
    chunks: Chunks


class Snapshotter:
    """Takes snapshots of one run. Each shares with the one before what has not changed since.

    Arrays, and what loops gather, only ever grow. What happens to the stacks goes into `dirty`.
    """

    def __init__(self) -> None:
        self._copies: dict[int, _Copy] = {}
        self._probes: list[Probe] = []
        self._depths: dict[int, int] = {}
        self.dirty = DirtyTracker(self._depths)

    def work(self, machine: Machine) -> int:
        """About what a snapshot would take now, in values copied."""
        kept = {key: part.size for key, part in self.dirty.clean().items()}
        changed = {key: self._depths[key] - size for key, size in kept.items()}
        key = id(machine.stack)
        changed[key] = len(machine.stack) - kept.get(key, self._depths.get(key, 0))
        saved = sum(len(p.saved) for p in machine.probes if id(p.saved) not in self._copies)
        records = len(machine.callers) + len(machine.variables) + len(machine.arrays)
        return sum(changed.values()) + saved + records * WORK_A_RECORD

    def take(self, machine: Machine) -> Snapshot:
        clean = self._clean(machine)
        earlier, self._copies = self._copies, {}
        stacks: dict[int, Chunks] = {}

        def copied(values: Sequence[Value]) -> Chunks:
            key = id(values)
            last = earlier[key].chunks if key in earlier else ()
            copy = chunked(values, last, clean.get(key, Clean(0, len(values))))
            self._copies[key] = _Copy(values, copy)
            return copy

        def key_of(stack: Stack) -> int:
            if (key := id(stack)) not in stacks:
                stacks[key] = copied(stack)
            return key

        def kept(loop: Loop) -> _Loop:
            outer = None if loop.outer_stack is None else key_of(loop.outer_stack)
            return _Loop(loop.sequence, loop.element, loop.index, copied(loop.gathered), outer)

        running: list[Caller | Machine] = [*machine.callers, machine]
        frames = [
            _Frame(f.program, f.position, f.source, list(map(kept, f.loops)), key_of(f.stack))
            for f in running
        ]
        probes = [_Probe(key_of(p.stack), p.floor, copied(p.saved)) for p in machine.probes]
        arrays = {name: copied(array) for name, array in machine.arrays.items()}
        loose = (*machine.variables.values(), *(o.sequence for f in frames for o in f.loops))
        chunks = (Chunk(loose), *(c for copy in self._copies.values() for c in copy.chunks))
        self._probes = list(machine.probes)
        self._depths = {k: len(self._copies[k].original) for k, s in stacks.items() if len(s) > 1}
        self.dirty = DirtyTracker(self._depths)
        return Snapshot(
            stacks,
            frames,
            probes,
            dict(machine.variables),
            arrays,
            machine.printed,
            machine.next_stack_check,
            chunks,
        )

    def _clean(self, machine: Machine) -> dict[int, Clean]:
        """The unchanged part of each stack. A probe that has ended has put older values back."""
        still_open, clean = set(map(id, machine.probes)), self.dirty.clean()
        for probe in self._probes:
            if id(probe) not in still_open:
                part = clean.get(id(probe.stack), Clean(0, probe.floor))
                clean[id(probe.stack)] = part._replace(stop=min(part.stop, probe.floor))
        return clean
