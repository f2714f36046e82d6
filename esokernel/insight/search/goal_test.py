"""The goal test: finds the single moves that turn a stack into the goal, running few of them."""

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import NamedTuple, TypeAlias

from esokernel.engine.errors import OutOfTime, TypeMismatch
from esokernel.engine.nodes import Call
from esokernel.engine.values import List, Tuple, Value
from esokernel.insight.search.apply import Applier, on_values
from esokernel.insight.search.interning import Handles
from esokernel.insight.search.moves import Move

_SCALARS = frozenset({int, float, str})
_COMPARABLE = _SCALARS | {List, Tuple}

MoveApplier: TypeAlias = tuple[Move, Applier]
Filter: TypeAlias = Callable[[Handles], list[Move]]


class _Plan(NamedTuple):
    """The moves that might end a candidate, on a stack of some depth."""

    narrow: list[tuple[int, Handles, Filter]]  # where the window starts, and what must lie below
    rearranging: list[MoveApplier]  # of use only if the stack has all of the goal's values
    reaching: list[tuple[MoveApplier, int, Callable[[Value], int]]]  # as far as the top value says
    others: list[MoveApplier]


class GoalTest:
    """With `by_equality`, values that Python takes to be unequal are never the same."""

    def __init__(self, members: Sequence[MoveApplier], goal: Handles, by_equality: bool) -> None:
        self._knows_the_top = by_equality and bool(goal) and _is_comparable(goal[-1].value)
        self._members = [
            _checking_top_first(m, goal[-1].value) if self._knows_the_top else m for m in members
        ]
        self._goal, self._goal_handles = goal, frozenset(goal)
        self._plans: dict[int, _Plan] = {}

    def moves(self, stack: Handles) -> list[Move]:
        goal, depth, moves = self._goal, len(stack), []
        narrow, rearranging, reaching, others = self._plans.get(depth) or self._plan(depth)
        for cut, below, matching in narrow:
            if stack[:cut] == below:
                moves += matching(stack[cut:])
        if self._goal_handles.issubset(stack):
            others = rearranging + others
        for move, run in others:
            if run(stack) == goal:
                moves.append(move)
        for (move, run), operands, reach in reaching:
            cut = max(depth - operands - reach(stack[-1].value), 0)
            if stack[:cut] == goal[:cut] and run(stack[cut:]) == goal[cut:]:
                moves.append(move)
        return moves

    def _plan(self, depth: int) -> _Plan:
        goal = self._goal
        plan = self._plans[depth] = _Plan([], [], [], [])
        possible = [member for member in self._members if _can_leave(member[0], depth, len(goal))]
        for width, members in groupby(possible, lambda member: member[0].width):
            if width is None:
                for member in members:
                    _add_wide(plan, member, depth)
            elif (cut := max(depth - width, 0)) <= len(goal):
                plan.narrow.append((cut, goal[:cut], self._filter(list(members), depth - cut, cut)))
        return plan

    def _filter(self, members: list[MoveApplier], width: int, cut: int) -> Filter:
        wanted = self._goal[cut:]
        if width == 0:
            always = [move for move, run in members if run(()) == wanted]
            return lambda window: always
        if self._knows_the_top and len(wanted) == 1:
            return _DirectFilter(members, width, wanted).moves
        return lambda window: [move for move, run in members if run(window) == wanted]


class _DirectFilter:
    """Calls plain functions itself, and runs a move in full only if its result looks right."""

    def __init__(self, members: list[MoveApplier], width: int, wanted: Handles) -> None:
        self._wanted = wanted
        self._others: list[MoveApplier] = []
        self._functions: list[tuple[Callable[..., Value], MoveApplier]] = []
        for member in members:
            it = member[0].instruction
            if it and it.is_pure and (it.operands, it.results, it.keeps) == (width, 1, False):
                self._functions.append((it.function, member))
            else:
                self._others.append(member)
        self._by_types: dict[tuple[type, ...], list[tuple[Callable[..., Value], MoveApplier]]] = {}

    def moves(self, window: Handles) -> list[Move]:
        values = [handle.value for handle in window]
        types, wanted, likely = tuple(map(type, values)), self._wanted[0].value, []
        for function, member in self._by_types.get(types, self._functions):
            try:
                result = function(*values)
            except TypeMismatch:
                self._note_mismatch(types, function)
            except OutOfTime:
                raise
            except Exception:
                continue
            else:
                if type(result) not in _COMPARABLE or result == wanted:
                    likely.append(member)
        return [move for move, run in likely + self._others if run(window) == self._wanted]

    def _note_mismatch(self, types: tuple[type, ...], function: Callable[..., Value]) -> None:
        """Whether a list will do may depend on what is in it, so only scalars are noted."""
        if _SCALARS.issuperset(types):
            functions = self._by_types.get(types, self._functions)
            self._by_types[types] = [entry for entry in functions if entry[0] is not function]


def _checking_top_first(member: MoveApplier, top: Value) -> MoveApplier:
    """Has a move that needs a machine fail early, unless it leaves the right value on top."""
    move, run = member
    if not (isinstance(move.node, Call) and move.node.instruction.edits_stack):
        return member
    values_after = on_values(move.node)

    def run_if_likely(window: Handles) -> Handles | None:
        left = values_after(window)
        if left is None or (left and type(left[-1]) in _COMPARABLE and left[-1] != top):
            return None
        return run(window)

    return move, run_if_likely


def _is_comparable(value: Value) -> bool:
    if type(value) in (List, Tuple):
        return all(map(_is_comparable, value))
    return type(value) in _SCALARS and bool(value == value)  # NaN is not


def _add_wide(plan: _Plan, member: MoveApplier, depth: int) -> None:
    instruction = member[0].instruction
    if instruction and instruction.rearranges and instruction.padding is None:
        plan.rearranging.append(member)
    elif instruction and callable(instruction.reach) and depth:
        plan.reaching.append((member, instruction.operands, instruction.reach))
    else:
        plan.others.append(member)


def _can_leave(move: Move, depth: int, wanted: int) -> bool:
    """Whether the move might turn a stack of one depth into one of another."""
    if not (instruction := move.instruction):
        return wanted == depth + 1
    if not instruction.has_fixed_arity or depth < instruction.operands:
        before, _, after = instruction.effect.partition("--")
        replaces_all = before.strip() == "…" and "…" not in after
        return not replaces_all or wanted == len(after.split())
    left = depth if instruction.keeps else depth - instruction.operands
    return wanted == left + instruction.results or (instruction.drops_mismatch and wanted == left)
