"""Joins moves into code, and counts what that costs in bytes."""

from collections.abc import Sequence
from functools import cache, partial
from math import ceil, floor

from esokernel.engine.grammar import Grammar, Token
from esokernel.engine.source import Span
from esokernel.insight.golf import separator
from esokernel.insight.search.moves import Move, Moves


def _gap(grammar: Grammar, left: str, right: str) -> str:
    first, second = (Token("unknown", text, Span(0, len(text))) for text in (left, right))
    return separator(grammar, first, "\n", second) if left else ""


def ending(prefix: Moves) -> str:
    """All that matters of a prefix to the cost of the next move."""
    return prefix[-1].edges if prefix else ""


class Spelling:
    """There is a separator only where two moves would run together."""

    def __init__(self, grammar: Grammar, moves: Sequence[Move]) -> None:
        gap = self._gap = cache(partial(_gap, grammar))
        edges = {move.edges for move in moves}
        self._sticky = {left for left in edges if any(gap(left, right) for right in edges)}
        self.least_gap = min((len(gap(a, b)) for a in edges for b in edges), default=0)
        # A rate is in bytes for each unit of weight.
        rates = [(move.size + self.least_gap) / move.weight for move in moves] or [1]
        self.least_rate, self.greatest_rate = floor(min(rates)), ceil(max(rates))

    def code(self, prefix: Moves) -> str:
        gaps = (self._gap(ending(prefix[:place]), move.edges) for place, move in enumerate(prefix))
        return "".join(gap + move.code for gap, move in zip(gaps, prefix, strict=True))

    def cost(self, prefix: Moves, move: Move) -> int:
        return move.size + len(self._gap(ending(prefix), move.edges))

    def score(self, size: int, last: Move) -> int:
        """Of two codes of one size, the better is that which no separator need follow."""
        return 2 * size + (last.edges in self._sticky)
