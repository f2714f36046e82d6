"""Merges code paths where they meet: after a branch, and at the head of a loop."""

import re
from collections import Counter
from functools import reduce
from operator import or_

from esokernel.engine.compiler.code import Suite
from esokernel.engine.compiler.feedback import MOST_SLOTS
from esokernel.engine.compiler.path import CodePath, Place, StackEffects
from esokernel.engine.compiler.symbols import Symbol
from esokernel.engine.kinds import Kind

SLOTS_OF_A_CHANGING_STACK = 2


def merge(paths: list[CodePath], suite: Suite) -> CodePath:
    """Have the paths agree on where each value is, and go on as one in `suite`."""
    depth = min(len(path.slots) for path in paths)
    for path in paths:
        path.spill(keep=depth)
    merged = paths[0].continued_in(suite)
    merged.inherit_effects(paths)
    if not all(path.holds_whole_stack for path in paths):
        merged.holds_whole_stack = False
    contents = [path.places() for path in paths]
    for place, first in contents[0].items():
        symbols = [content[place] for content in contents]
        kind = reduce(or_, (symbol.kind for symbol in symbols))
        if all(symbol.code == first.code for symbol in symbols):
            merged.put(place, first._replace(kind=kind))
            continue
        name = merged.names.fresh()
        for path, symbol in zip(paths, symbols, strict=True):
            path.suite.add(f"{name} = {symbol.code}")
        merged.put(place, Symbol(name, kind))
    return merged


class LoopHead:
    """What holds at the start of every round. It is loosened until a round keeps to it."""

    def __init__(self, entry: CodePath) -> None:
        self._depth = len(entry.slots)
        self._whole_stack = entry.holds_whole_stack
        self._depth_is_settled = False
        self._changing: dict[Place, Kind] = {}

    def enter(self, path: CodePath, head: int) -> None:
        """Give each value that the loop changes a variable of its own."""
        self._fit_depth(path, head)
        path.evaluate_slots()
        for place, symbol in path.places().items():
            if place in self._changing:
                self._changing[place] |= symbol.kind
                path.put(place, path.assign(symbol.code, self._changing[place]))

    def admits(
        self, start: CodePath, ends: list[CodePath], head: int, growths: Counter[Place]
    ) -> bool:
        """Whether rounds that end like this keep to the shape. If not, it is loosened."""
        if not self._admits_depth(ends):
            return False
        admitted = True
        for end in ends:
            self._fit_depth(end, head)
            after = end.places()
            for place, before in start.places().items():
                kind = self._changing.get(place, before.kind)
                moved = after[place].code != before.code and place not in self._changing
                if moved or not kind.covers(after[place].kind):
                    growths[place] += 1
                    grown = kind | after[place].kind
                    loose = kind.widened(grown) if growths[place] > len(ends) else grown
                    self._changing[place] = loose & start.every_value
                    admitted = False
        return admitted

    def _admits_depth(self, ends: list[CodePath]) -> bool:
        unbalanced = [
            end
            for end in ends
            if len(end.slots) != self._depth or (self._whole_stack and not end.holds_whole_stack)
        ]
        if self._depth_is_settled or not unbalanced:
            return True
        depth = min(len(end.slots) for end in unbalanced)
        if depth > self._depth and all(StackEffects.POPPED in end.effects for end in unbalanced):
            self._depth = min(depth, MOST_SLOTS)
        else:
            self._depth = min(depth, self._depth, SLOTS_OF_A_CHANGING_STACK)
        self._whole_stack, self._depth_is_settled = False, True
        self._changing.clear()
        return False

    def _fit_depth(self, path: CodePath, head: int) -> None:
        if not self._whole_stack:
            path.holds_whole_stack = False
        path.load(self._depth, head)
        path.spill(keep=self._depth)


def start_next_round(start: CodePath, end: CodePath) -> None:
    """Assign the loop's variables as if all at once: a tuple only where they form a cycle."""
    after = end.places()
    moves = {
        before.code: after[place].code
        for place, before in start.places().items()
        if after[place].code != before.code
    }
    reads = {target: set(re.findall(r"\w+", code)) - {target} for target, code in moves.items()}
    while free := [t for t in moves if not any(t in reads[other] for other in moves)]:
        for target in free:
            end.suite.add(f"{target} = {moves.pop(target)}")
    if moves:
        end.suite.add(f"{', '.join(moves)} = {', '.join(moves.values())}")
    end.suite.add("continue")
