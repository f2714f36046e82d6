"""Prints esokernel's speed as ratios, each against a baseline that is measured in the same run."""

import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

import psutil
from jupyter_client.manager import start_new_kernel
from long_notebooks import long_notebooks
from marking import marking
from measuring import best_in_turns, seconds, show
from previewing import previewing
from programs import everyday_programs, growth, strings, workloads
from searching import search
from tracing import tracing

SMALL_CELLS = {"staxromana": "X V+.", "milkyway": "1 2+^", "gillian": "1+", "cartinatext": "pop"}


class RunningKernel(NamedTuple):
    seconds_to_result: float
    idle_bytes: int
    run_cell: Callable[[], object]


@contextmanager
def running_kernel(name: str, cell: str) -> Iterator[RunningKernel]:
    start = time.perf_counter()
    manager, client = start_new_kernel(kernel_name=name, stderr=subprocess.DEVNULL)
    try:
        execute = partial(client.execute_interactive, cell, output_hook=lambda message: None)
        if execute()["content"]["status"] != "ok":
            sys.exit(f"the {name} kernel failed")
        first_result = time.perf_counter() - start
        memory = psutil.Process(getattr(manager.provisioner, "pid", None)).memory_info().rss
        yield RunningKernel(first_result, memory, execute)
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def kernels() -> None:
    for name, cell in SMALL_CELLS.items():
        starts, trips = [], []
        for _ in range(20):
            with running_kernel(name, cell) as ours, running_kernel("python3", "1+2") as python:
                starts.append((ours.seconds_to_result, python.seconds_to_result))
                trips += [(seconds(ours.run_cell), seconds(python.run_cell)) for _ in range(20)]
        # Not the best: a client retries its connection at random, so that would be the luckiest.
        show(f"{name}: start", *map(median, zip(*starts, strict=True)))
        show(f"{name}: round trip", *map(median, zip(*trips, strict=True)))
        show(f"{name}: idle memory", ours.idle_bytes, python.idle_bytes, unit="MB", scale=2**-20)


def command_line() -> None:
    run = partial(subprocess.run, check=True, stdout=subprocess.DEVNULL)
    script = Path(sys.executable).with_name("esokernel")
    for name, code in SMALL_CELLS.items():
        ours, baseline = best_in_turns(
            20,
            partial(run, [script, "run", "-l", name, "-e", code]),
            partial(run, [sys.executable, "-c", "pass"]),
        )
        show(f"esokernel run -l {name}", ours, baseline)


PARTS = (
    *(workloads, everyday_programs, strings, growth),
    *(tracing, previewing, search, marking, long_notebooks, kernels, command_line),
)

if __name__ == "__main__":
    parts = {part.__name__: part for part in PARTS}
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(f"usage: python benchmarks/run.py [{' | '.join(parts)}]...")
    for chosen in sys.argv[1:] or parts:
        parts[chosen]()
