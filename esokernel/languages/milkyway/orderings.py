"""Sorting and permuting, in steps short enough for an interrupt to be felt."""

from collections.abc import Iterator, Sequence
from heapq import merge

from esokernel.engine.limits import reserve
from esokernel.engine.values import List, Tuple, Value, measured

_SORTED_AT_ONCE = 200_000


def in_order(items: Sequence[Value]) -> list[Value]:
    """Raises TypeError."""
    starts = range(0, len(items), _SORTED_AT_ONCE)
    runs = [sorted(items[start : start + _SORTED_AT_ONCE]) for start in starts]
    return runs[0] if len(runs) == 1 else list(merge(*runs))


def distinct_permutations(items: List) -> List:
    """In the order in which itertools.permutations first gives each, without making the repeats."""
    groups: list[list[int]] = []  # the positions of equal items
    count = 1
    for position, item in enumerate(items):
        group = next((group for group in groups if items[group[0]] == item), None)
        if group is None:
            groups.append(group := [])
        group.append(position)
        count = count * (position + 1) // len(group)
        reserve(count * (items.size + 1), 0)
    extent = items.size, items.depth
    permutations = List(
        measured(Tuple(items[position] for position in order), extent)
        for order in _orders(groups, len(items))
    )
    return measured(permutations, (count * (items.size + 1), items.depth + 1))


def _orders(groups: list[list[int]], length: int) -> Iterator[list[int]]:
    """Orders of positions in which each group's positions keep their own order."""
    used = [0] * len(groups)
    order: list[int] = []
    chosen: list[int] = []

    def candidates() -> Iterator[tuple[int, int]]:
        return iter(sorted((g[used[i]], i) for i, g in enumerate(groups) if used[i] < len(g)))

    levels = [candidates()]
    while levels:
        if choice := next(levels[-1], None):
            order.append(choice[0])
            chosen.append(choice[1])
            used[choice[1]] += 1
            levels.append(candidates())
            continue
        if len(order) == length:
            yield order
        levels.pop()
        if chosen:
            order.pop()
            used[chosen.pop()] -= 1
