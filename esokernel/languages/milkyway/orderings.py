"""Sorting and permuting, in steps short enough for an interrupt to be felt."""

from collections.abc import Iterable, Iterator
from functools import cmp_to_key
from heapq import merge
from itertools import chain, permutations

from esokernel.engine.limits import BYTES_AN_OBJECT, budget, paced, reserve
from esokernel.engine.values import POINTER_BYTES, List, Tuple, Value, measured, portions, size_of
from esokernel.languages.milkyway.values import SEQUENCES

_SORTED_AT_ONCE = 200_000
_RUNS_MERGED_AT_ONCE = 8
_COMPARED_AT_ONCE = 20_000_000


def _effort(value: Value) -> int:
    """To order nested sequences, Python reads them again at each level."""
    return size_of(value) * getattr(value, "depth", 1)


def precedes(a: Value, b: Value) -> bool:
    """Python's `a < b`. Raises TypeError."""
    if type(a) is type(b) in SEQUENCES and _effort(a) > _COMPARED_AT_ONCE:
        a, b = _first_difference(a, b) or (0, 0)
    return bool(a < b)


def _first_difference(a: Value, b: Value) -> tuple[Value, Value] | None:
    for x, y in paced(zip(a, b, strict=False)):
        if x is y:
            continue
        if type(x) is type(y) in SEQUENCES:
            if difference := _first_difference(x, y):
                return difference
        elif x != y:
            return x, y
    return None if len(a) == len(b) else (len(a), len(b))


def in_order(items: Value) -> list[Value]:
    """Raises TypeError."""
    effort = _effort(items)
    if effort <= _SORTED_AT_ONCE:
        return sorted(items)
    if effort > _COMPARED_AT_ONCE:
        return sorted(items, key=cmp_to_key(lambda a, b: -precedes(a, b)))
    length = max(1, _SORTED_AT_ONCE * len(items) // effort)
    runs = [sorted(items[start : start + length]) for start in paced(range(0, len(items), length))]
    # Python's sort finds the runs, and merges them far faster than `merge` does.
    return sorted(chain(*runs)) if len(runs) <= _RUNS_MERGED_AT_ONCE else list(paced(merge(*runs)))


def distinct_permutations(items: List) -> List:
    """In the order in which itertools.permutations first gives each, without making the repeats."""
    groups: list[list[int]] = []  # the positions of equal items
    count = 1
    for position, item in paced(enumerate(items)):
        group = next((group for group in groups if items[group[0]] == item), None)
        if group is None:
            groups.append(group := [])
        group.append(position)
        count = count * (position + 1) // len(group)
        reserve(count * (items.size + 1), 0)
    orders: Iterable[Iterable[Value]] = permutations(items)
    if len(groups) < len(items):
        reserve(len(items), 3 * len(items) * BYTES_AN_OBJECT)  # for the search
        orders = (map(items.__getitem__, order) for order in _orders(groups, len(items)))
    made = List()
    for portion in portions(map(Tuple, orders)):
        reserve(0, len(portion) * (len(items) * POINTER_BYTES + BYTES_AN_OBJECT))
        made += [measured(order, items.bulk) for order in portion] if items.bulk else portion
    return measured(made, (count * (items.size + 1), items.depth + 1))


def _orders(groups: list[list[int]], length: int) -> Iterator[list[int]]:
    """Orders of positions in which each group's positions keep their own order."""
    used = [0] * len(groups)
    order: list[int] = []
    chosen: list[int] = []

    def candidates() -> Iterator[tuple[int, int]]:
        return iter(sorted((g[used[i]], i) for i, g in enumerate(groups) if used[i] < len(g)))

    levels = [candidates()]
    account = budget()
    while levels:
        account.check_time()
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
