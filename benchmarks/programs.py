"""Whole programs, each against the same algorithm in plain Python or against another program."""

import sys
import time
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from statistics import geometric_mean

import assorted
import everyday
import exercises
import more_exercises
import plain
import reading
import short_lists
from measuring import best_in_turns, show
from suite import Workload

import esokernel
from esokernel.languages import language_for_extension

USES_NUMPY = "gillian_vector"
# In Gillian: code with a string, the same in place, and the dialects in which the two are the same.
STRINGS = {
    "$": ('0 1000000{"A"$}', "0 1000000{A}", ["manual"]),
    "E": ('0 1000000{"2A"E+}', "0 1000000{2A+}", ["manual", "original"]),
    "F": ('0 100000{8"_@+"F}', "0 100000{8{_@+}", ["manual", "original"]),
}

# All of this runs in one thread, so the processor's time will do. Other processes disturb it less.
_best = partial(best_in_turns, clock=time.process_time)


def _against_python(programs: Mapping[str, Workload]) -> dict[str, float]:
    ratios = {}
    for name, (language, code, in_python, input) in programs.items():
        run = partial(esokernel.run, language, code, input)
        if run().stdout != in_python():
            sys.exit(f"{name} prints the wrong output")
        ours, baseline = _best(5, run, in_python)
        show(name, ours, baseline)
        ratios[name] = ours / baseline
    return ratios


def workloads() -> None:
    programs = {}
    for file in sorted((Path(__file__).parent / "workloads").iterdir()):
        language = language_for_extension(file.suffix)
        assert language is not None
        code = file.read_text("utf-8")
        programs[file.stem] = Workload(language.name, code, getattr(plain, file.stem))
    ratios = _against_python(programs)
    del ratios[USES_NUMPY]
    _summarize("numbers, without NumPy", ratios)


def everyday_programs() -> None:
    sets = {
        "everyday programs": {name: Workload(*w) for name, w in everyday.WORKLOADS.items()},
        "classic exercises": exercises.WORKLOADS,
        "exercises not tuned for": more_exercises.WORKLOADS,
        "reading and printing": reading.WORKLOADS,
        "short lists": short_lists.WORKLOADS,
        "assorted": assorted.WORKLOADS,
    }
    for title, programs in sets.items():
        _summarize(title, _against_python(programs))


def _summarize(title: str, ratios: dict[str, float]) -> None:
    mean, least, most = (of(ratios.values()) for of in (geometric_mean, min, max))
    print(f"{title.upper():34}{mean:6.2f}   (geometric mean; {least:.2f} to {most:.2f})\n")


def strings() -> None:
    for glyph, (as_string, in_place, dialects) in STRINGS.items():
        for dialect in dialects:
            runs = (
                partial(esokernel.run, "gillian", c, "", dialect) for c in (as_string, in_place)
            )
            show(f"{glyph} on a string, {dialect}", *_best(7, *runs))


def growth() -> None:
    """Ten times the work should take about ten times as long."""
    programs: dict[str, tuple[str, Callable[[int], str]]] = {
        "source ×10": ("staxromana", lambda n: "I." * n),
        "rotations of a stack ×10": ("milkyway", lambda n: f"{n}K= %{{{n}£^<}}"),
        "probes on a stack ×10": ("milkyway", lambda n: f"{n}K= %{{{n}£?{{2Ω_^_^}}}}"),
    }
    for name, (language, program) in programs.items():
        # Ten small runs together, since a brief one alone would more often find a quiet moment.
        sizes = [(program(200_000), 1), (program(20_000), 10)]
        large, small = _best(5, *(partial(_repeat, language, *size) for size in sizes))
        show(name, large, small / 10)


def _repeat(language: str, code: str, times: int) -> None:
    for _ in range(times):
        esokernel.run(language, code)
