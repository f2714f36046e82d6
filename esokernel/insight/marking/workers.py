"""Marks many files on all cores, with only a few of them in hand at a time."""

import multiprocessing
import os
import signal
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, ProcessPoolExecutor, wait
from itertools import islice
from threading import Thread

import psutil

from esokernel.engine.limits import MEGABYTE
from esokernel.insight.marking.scoring import Marker, Sheet

FILES_A_WORKER = 4
MOST_WORKERS = 32


def sheets_of(marker: Marker, files: Sequence[str]) -> Iterator[Sheet]:
    """In brief, and as they are finished."""
    waiting, workers = iter(files), min(len(files), _workers_that_fit(marker))
    while suspects := (yield from _until_one_dies(marker, waiting, workers)):
        for file in suspects:
            if (yield from _until_one_dies(marker, iter([file]), 1)):
                yield Sheet(file, [], "ended the process that marked it: memory may have run out")


def _workers_that_fit(marker: Marker) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    each = max(exercise.limits.memory for exercise in marker.key.exercises) * MEGABYTE
    return max(1, min(cores or 1, MOST_WORKERS, psutil.virtual_memory().available // each))


def _until_one_dies(
    marker: Marker, files: Iterator[str], workers: int
) -> Generator[Sheet, None, list[str]]:
    """Returns the files that were in hand when a process died."""
    in_hand: dict[Future[Sheet], str] = {}
    unsent: list[str] = []
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _start_worker)
    try:
        while True:
            unsent += islice(files, workers * FILES_A_WORKER - len(in_hand))
            while unsent:
                in_hand[pool.submit(_brief_sheet, marker, unsent[0])] = unsent[0]
                del unsent[0]
            if not in_hand:
                return []
            for future in wait(in_hand, return_when=FIRST_COMPLETED).done:
                yield future.result()
                del in_hand[future]
    except BrokenExecutor:
        return [*in_hand.values(), *unsent]
    finally:
        if in_hand:  # after an interrupt, nobody waits for an answer that runs away
            for process in set(multiprocessing.active_children()) - others:
                process.terminate()
        pool.shutdown()


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _brief_sheet(marker: Marker, file: str) -> Sheet:
    sheet = marker.sheet(file)
    return sheet._replace(marks=[mark._replace(failure=None) for mark in sheet.marks])
