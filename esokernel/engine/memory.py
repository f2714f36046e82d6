"""This process's memory: how much is in use, and its collector."""

import gc
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

MANY_OBJECTS = 10_000


@contextmanager
def collection_paused() -> Iterator[None]:
    """For making many objects that all last: the collector would visit them again and again."""
    was_on = gc.isenabled()
    try:
        gc.disable()
        yield
    finally:
        if was_on:
            _age_if_many()
            gc.enable()


def _age_if_many() -> None:
    """Move the young objects to the oldest generation without a visit, unless a host froze some."""
    if gc.get_count()[0] > MANY_OBJECTS > gc.get_freeze_count():
        gc.freeze()
        gc.unfreeze()


def give_back_freed() -> None:
    """glibc keeps freed memory if anything lies above it, and the next run's would come on top."""
    if sys.platform == "linux":
        import ctypes

        if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
            trim(0)


def bytes_in_use() -> int:
    return _meter()()


@cache
def _meter() -> Callable[[], int]:
    if sys.platform == "emscripten":
        return _allocator_meter()
    import psutil

    return lambda: int(psutil.Process().memory_info().rss)


def _allocator_meter() -> Callable[[], int]:
    """WebAssembly's heap never shrinks, so ask the allocator what it has handed out."""
    import ctypes

    names = "arena ordblks smblks hblks hblkhd usmblks fsmblks uordblks fordblks keepcost"

    class Statistics(ctypes.Structure):
        _fields_ = [(name, ctypes.c_size_t) for name in names.split()]

    mallinfo = ctypes.CDLL(None).mallinfo
    mallinfo.restype = Statistics
    return lambda: int(mallinfo().uordblks)
