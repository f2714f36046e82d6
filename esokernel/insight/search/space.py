"""A search space: the start, the goal, and the moves between them."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from esokernel.insight.search.apply import Applier
from esokernel.insight.search.interning import Handles, Interner
from esokernel.insight.search.moves import Move
from esokernel.insight.search.spelling import Spelling

Stacks: TypeAlias = tuple[Handles, ...]  # a stack for each example


class Space(NamedTuple):
    start: Stacks
    goal: Stacks
    moves: Sequence[Move]
    applier_for: Callable[[Move], Applier]
    interner: Interner
    spelling: Spelling
    unstored: int  # the weight of a candidate's last moves, whose states are not worth storing
    admits: Callable[[Handles], bool] | None = None  # whether to go on from a first example's stack
    is_for_safety: bool = False  # it looks for an answer that is safe on any stack
