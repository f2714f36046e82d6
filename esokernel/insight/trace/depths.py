"""The stack's depth over a whole run, in a fixed amount of memory."""

from collections.abc import Sequence
from typing import NamedTuple

MOST_COLUMNS = 256


class Depths(NamedTuple):
    """The least and greatest depth in each column of `width` steps, from step 0 on.

    The columns depend on the run alone, and not on the portions in which it was added.
    """

    width: int = 1
    columns: tuple[tuple[int, int], ...] = ()

    @property
    def greatest(self) -> int:
        return max(high for _, high in self.columns)

    def extended(self, first: int, depths: Sequence[int]) -> "Depths":
        """With the depths after step `first` and those that follow it."""
        width, columns = self.width, list(self.columns)
        while first + len(depths) > width * MOST_COLUMNS:
            width *= 2
            columns = [_joined(*columns[i : i + 2]) for i in range(0, len(columns), 2)]
        for start in range(-(first % width), len(depths), width):
            if met := sorted(depths[max(start, 0) : start + width]):  # quicker than min and max
                at = (first + start) // width
                columns[at : at + 1] = [_joined((met[0], met[-1]), *columns[at : at + 1])]
        return Depths(width, tuple(columns))


def _joined(*columns: tuple[int, int]) -> tuple[int, int]:
    lows, highs = zip(*columns, strict=True)
    return min(lows), max(highs)
