"""What every benchmark shares: timing in turns, and printing a ratio."""

import time
from collections.abc import Callable


def seconds(action: Callable[[], object], clock: Callable[[], float] = time.perf_counter) -> float:
    start = clock()
    action()
    return clock() - start


def best_in_turns(
    rounds: int, *actions: Callable[[], object], clock: Callable[[], float] = time.perf_counter
) -> list[float]:
    """Taking turns spreads the machine's changes of pace over all of the actions."""
    times = [[seconds(action, clock) for action in actions] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def show(name: str, ours: float, baseline: float, *, unit: str = "ms", scale: float = 1000) -> None:
    print(f"{name:34}{ours / baseline:6.2f}   ({ours * scale:.1f} / {baseline * scale:.1f} {unit})")
