"""Where to search, and for what."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from esokernel.insight.search.catalogue import Catalogue, Stack
from esokernel.insight.search.moves import Move
from esokernel.insight.search.running import Runner
from esokernel.insight.search.spelling import Spelling

State: TypeAlias = tuple[Stack, ...]  # a stack for each example


class Space(NamedTuple):
    start: State
    goal: State
    moves: Sequence[Move]
    runner_for: Callable[[Move], Runner]
    catalogue: Catalogue
    spelling: Spelling
    unstored: int  # the weight of a candidate's last moves, whose states are not worth storing
    admits: Callable[[Stack], bool] | None = None  # whether to go on from a first example's stack
