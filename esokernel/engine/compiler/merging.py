"""Merges code paths where they meet: after a branch, and at the head of a loop."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import reduce
from operator import or_

from esokernel.engine.compiler.code import Suite
from esokernel.engine.compiler.feedback import MOST_SLOTS
from esokernel.engine.compiler.path import CodePath, Place, StackEffects
from esokernel.engine.compiler.symbols import Contents, Symbol, described
from esokernel.engine.kinds import integers
from esokernel.engine.values import NO_ELEMENTS, Elements

SLOTS_OF_A_CHANGING_STACK = 2


def merge(paths: list[CodePath], suite: Suite) -> CodePath:
    """Have the paths agree on where each value is, and go on as one in `suite`."""
    depth = min(len(path.slots) for path in paths)
    some_are_silent = any(path.printed_at < 0 for path in paths)
    for path in paths:
        path.spill(keep=depth)
        if some_are_silent:  # so that they need not count
            path.release_in_time()
    for place in _differing(paths):
        for path in paths:
            _made(path, place)
    merged = paths[0].continued_in(suite)
    merged.inherit_effects(paths)
    merged.holds_whole_stack = all(path.holds_whole_stack for path in paths)
    contents, differing = [path.places() for path in paths], _differing(paths)
    for place, first in contents[0].items():
        symbols = [content[place] for content in contents]
        value = reduce(or_, (symbol.as_element for symbol in symbols))
        if place in differing:
            first = described(merged.names.fresh(), value)
            for path, symbol in zip(paths, symbols, strict=True):
                path.suite.add(f"{first.code} = {symbol.code}")
        sizes = [symbol.size for symbol in symbols if type(symbol.size) is int]
        size = max(sizes) if len(sizes) == len(symbols) else None
        known = Contents(first.items, value.inner) if value.inner else None
        merged.put(place, first._replace(kind=value.kind, contents=known, size=size))
    return merged


def _differing(paths: list[CodePath]) -> list[Place]:
    first, *others = (path.places() for path in paths)
    return [place for place in first if any(o[place].code != first[place].code for o in others)]


def _made(path: CodePath, place: Place) -> Symbol:
    """Paths meet with measured sequences only, so that no plain one is copied again and again."""
    symbol = path.places()[place]
    return path.evaluated(symbol) if symbol.contents else symbol


class LoopHead:
    """What holds at the start of every round. It is loosened until a round keeps to it."""

    def __init__(self, entry: CodePath, tests_top: bool, stored: Iterable[str]) -> None:
        """What a loop tests or stores is taken to change, which spares a pass over its steps."""
        self._depth = len(entry.slots)
        self._whole_stack = entry.holds_whole_stack
        self._depth_is_settled = False
        self._changing: dict[Place, Elements] = dict.fromkeys(stored, NO_ELEMENTS)
        if tests_top and entry.slots and entry.slots[-1].kind.types == {int}:
            self._changing[self._depth - 1] = Elements(integers(0, 0))

    def enter(self, path: CodePath, head: int) -> None:
        """Give each value that the loop changes a variable of its own."""
        self._fit_depth(path, head)
        path.evaluate_slots()
        for place in [place for place in path.places() if place in self._changing]:
            symbol = _made(path, place)
            value = self._changing[place] = self._changing[place] | symbol.as_element
            path.put(place, described(path.assign(symbol.code, value.kind).code, value))

    def admits(
        self, start: CodePath, ends: list[CodePath], head: int, growths: Counter[Place]
    ) -> bool:
        """Whether rounds that end like this keep to the shape. If not, it is loosened."""
        if not self._admits_depth(ends):
            return False
        admitted = True
        for end in ends:
            self._fit_depth(end, head)
            for place in [place for place in end.places() if place in self._changing]:
                _made(end, place)
            after = end.places()
            for place, before in start.places().items():
                value = self._changing.get(place, before.as_element)
                moved = after[place].code != before.code and place not in self._changing
                if moved or not value.covers(after[place].as_element):
                    growths[place] += 1
                    grown = value | after[place].as_element
                    loose = value.widened(grown) if growths[place] > len(ends) else grown
                    self._changing[place] = loose._replace(kind=loose.kind & start.every_value)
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


def start_next_round(start: CodePath, end: CodePath, but: Place | None) -> None:
    """Assign the loop's variables as if all at once: a tuple only where they form a cycle."""
    after = end.places()
    moves = {
        before.code: after[place].code
        for place, before in start.places().items()
        if after[place].code != before.code and place != but
    }
    reads = {target: set(re.findall(r"\w+", code)) - {target} for target, code in moves.items()}
    while free := [t for t in moves if not any(t in reads[other] for other in moves)]:
        for target in free:
            end.suite.add(f"{target} = {moves.pop(target)}")
    if moves:
        end.suite.add(f"{', '.join(moves)} = {', '.join(moves.values())}")
    end.suite.add("continue")
