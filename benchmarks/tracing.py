"""What `%trace` costs: its time against `%profile`, and the waits and memory of a long run."""

import multiprocessing
import random
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

from measuring import best_in_turns, seconds, show

from esokernel.engine.limits import MEGABYTE
from esokernel.engine.memory import bytes_in_use
from esokernel.insight.trace import Trace, moves
from esokernel.insight.trace.following import OriginSearch, clue_to
from esokernel.languages import find_language
from esokernel.session import Console
from esokernel.views.step_picture import StepPictures
from esokernel.workbench.bench import Workbench
from esokernel.workbench.cell import Cell

SEEKS = 40
ORIGINS = 20
SHORTER = 40  # times, for the comparison with the profile


class Workload(NamedTuple):
    language: str
    code: str  # with N for a number of rounds
    rounds: int

    def run(self, magic: str, shorter: int = 1) -> Cell:
        language = find_language(self.language)
        rounds = self.rounds // shorter
        numeral = language.show(rounds) if self.language == "staxromana" else str(rounds)
        cell = Workbench(language).run(f"{magic}\n{self.code.replace('N', numeral)}", Console(len))
        if cell.result.error:
            raise cell.result.error
        return cell


# All but the last take 10 million steps.
WORKLOADS = {
    "staxromana": Workload("staxromana", "I N{$CMXCIX{$VII*III+CCLI%$I-}.$I-}", 910),
    "milkyway, probes": Workload("milkyway", "%{N£?{3n_+_^}}", 2_000_000),
    "cartinatext": Workload(
        "cartinatext", "push N\nl:\npush 1\nsub\ndupe\npush 0\n>\neqJump l", 1_430_000
    ),
    "gillian, strings": Workload("gillian", '0 N{"1+2*0*"$}', 1_112_000),
    "printing": Workload("milkyway", "%{N£!^}", 3_334_000),
    "a leak": Workload("milkyway", "%{N£1+}", 3_334_000),
    "rotating a deep stack": Workload("milkyway", "NK= %{N£+<:^}", 2_000_000),
    "4 MB lists": Workload("milkyway", "%{N£^^100000K}", 1_000),
}


# Each takes 10 million steps, in 100 rounds. A round makes a value, which then waits at a height.
WAITING = {
    "staxromana": (Workload("staxromana", "N{XX{CMXCVIII{I-d.}.I-}.I-}", 100), 0),
    "milkyway, probes": (Workload("milkyway", "I%{N£%{14280£?{3n_1_2}^^}^}", 100), 0),
    "milkyway, packing": (Workload("milkyway", "I%{N£%{14280£12 2Ω=+^}^}", 100), 0),
    "cartinatext": (
        Workload(
            "cartinatext",
            "push N\no:\npush 11100\nsetVar n\ni:\npushVar n\npush 1\nsub\ndupe\nsetVar n\n"
            "neqJump e\npush 1\neqJump i\ne:\npush 1\nsub\ndupe\npush 0\n>\neqJump o",
            100,
        ),
        0,
    ),
    "gillian, strings": (Workload("gillian", '0 N{A 0 9990"_+2*0*A0+"F 0*+}', 100), 0),
    "a deep stack": (Workload("milkyway", "I3000000K= %{N£%{24990£1+^}^}", 100), 3_000_000),
}


def _origin(trace: Trace, number: int, height: int) -> int:
    """Follows a value as the player does, and gives how many steps back it was made."""
    search = OriginSearch(trace, clue_to(trace, number, trace.moment(number).state.depth - height))
    for _ in search:
        pass
    assert search.number is not None
    StepPictures(trace).html(search.number, search=search)
    return number - search.number


def _origins(workload: Workload, height: int, clock: Callable[[], float]) -> str:
    trace = workload.run("%trace").result.trace
    assert trace is not None
    a_round, waits = trace.steps // workload.rounds, []
    for round in random.Random(0).sample(range(2, workload.rounds), ORIGINS):
        trace.moment(number := round * a_round - 500)  # the player is there before the click
        start = clock()
        waits.append((_origin(trace, number, height), clock() - start))
    (least, *_, most), (*_, slowest) = map(sorted, zip(*waits, strict=True))
    return f"{trace.steps:,} steps: {least:,} to {most:,} steps back, within {slowest:.3f} s"


def origins(clock: Callable[[], float] = time.perf_counter) -> None:
    for name, (workload, height) in WAITING.items():
        print(f"origin: {name:26}{_origins(workload, height, clock)}")


def _long_run(workload: Workload) -> str:
    before = bytes_in_use()
    trace = workload.run("%trace").result.trace
    assert trace is not None
    held, pictures = (bytes_in_use() - before) / MEGABYTE, StepPictures(trace)
    numbers = random.Random(0).sample(range(trace.steps), SEEKS)
    seek = max(seconds(partial(pictures.html, number)) for number in numbers)
    jump = max(
        seconds(partial(move, trace, number, direction))
        for move in (moves.over_loop, moves.to_same_instruction, moves.to_output)
        for number in numbers[:3]
        for direction in (-1, 1)
    )
    return f"{trace.steps:,} steps: seek {seek:.3f} s, jump {jump:.3f} s, holds {held:.0f} MB"


def tracing() -> None:
    for name, workload in WORKLOADS.items():
        runs = (partial(workload.run, magic, SHORTER) for magic in ("%trace", "%profile"))
        show(f"trace: {name}", *best_in_turns(15, *runs))
        # In a new process, which has no freed memory to use again.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            print(f"    {process.submit(_long_run, workload).result()}")
    origins()
