"""How a compiled loop hands back to the evaluator."""

from collections.abc import Callable
from enum import Enum, auto
from typing import TypeAlias

from esokernel.engine.machine import Machine


class Exit(Enum):
    HANDED_OVER = auto()  # the loop is over, or the next step is the evaluator's to run
    GUARD_FAILED = auto()  # a step's operands were not what the code assumed
    ENTRY_REFUSED = auto()  # the stack or the variables were not, so nothing ran


# Takes a list for text that waits to be printed. Gives why it stopped,
# and the position that the evaluator goes on from.
CompiledLoop: TypeAlias = Callable[[Machine, list[str]], tuple[Exit, int]]
