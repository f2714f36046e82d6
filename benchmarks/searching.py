"""How much of its 10 seconds `%find` needs."""

import sys
from collections.abc import Iterator, Sequence
from itertools import islice, permutations
from random import Random

from measuring import seconds, show

from esokernel.engine.source import Span
from esokernel.insight.cases import Case
from esokernel.insight.search import Report, Search
from esokernel.insight.search.moves import instruction_moves, number_moves
from esokernel.insight.search.spelling import Spelling
from esokernel.session import Session

ALLOWED = 10
STARTS = [(3, 2), (7, 4), (12, 5)]
PROGRAMS = 20
Examples = Sequence[tuple[str, str]]


class _Reached(Exception):
    pass


def _search(language: str, examples: Examples) -> Search:
    cases = [Case("check", *example, Span(0, 0)) for example in examples]
    return Search(Session(language), cases, seconds=10 * ALLOWED)


def _starts(session: Session) -> list[str]:
    return ["\n".join(map(session.language.number_code, numbers)) for numbers in STARTS]


def _seconds_until(search: Search, size: int = -1, steps: int = sys.maxsize) -> float:
    """Until an answer of this size is known, or all with so many instructions have been tried."""

    def has_reached(report: Report) -> bool:
        return report.complete_steps >= steps or any(a.size <= size for a in report.answers)

    def stop_if_reached(report: Report, seconds_gone: float) -> None:
        if has_reached(report):
            raise _Reached

    def run() -> None:
        try:
            search.run(stop_if_reached)
        except _Reached:
            return
        if not has_reached(search.report):
            sys.exit("a search ended too early")

    return seconds(run)


def _random_programs(session: Session) -> Iterator[str]:
    """Five instructions or small numbers, which give each start a small result of its own."""
    moves = instruction_moves(session) + [m for m in number_moves(session) if m.weight == 1]
    random, spelling = Random(5), Spelling(session.language.grammar, moves)
    limits = session.limits._replace(size=100, stack=16, digits=400)
    while True:
        code = spelling.code(tuple(random.choices(moves, k=5)))
        results = [session.fresh(limits).run(f"{start}\n{code}") for start in _starts(session)]
        stacks = {repr(result.stack) for result in results if not (result.error or result.stdout)}
        if len(stacks) == len(results):
            yield code


def _orders_of_four() -> None:
    searches = [_search("staxromana", [("a b c d", " ".join(p))]) for p in permutations("abcd")]
    slowest = max(seconds(search.run) for search in searches)
    if not all(search.report.answers for search in searches):
        sys.exit("an order of four values was not found")
    show("staxromana: any order of four", slowest, ALLOWED, unit="s", scale=1)


def _five_instructions(language: str) -> None:
    session = Session(language, "manual")
    starts, number = _starts(session), session.language.number_code
    times = [
        _seconds_until(
            _search(language, [(start, f"{start}\n{code}") for start in starts]),
            size=len(code.encode()),
        )
        for code in islice(_random_programs(session), PROGRAMS)
    ]
    show(f"{language}: slowest of {PROGRAMS} answers", max(times), ALLOWED, unit="s", scale=1)
    hopeless = _search(language, list(zip(starts, map(number, (1901, 17, 919)), strict=True)))
    whole = _seconds_until(hopeless, steps=5)
    show(f"{language}: all five-step code", whole, ALLOWED, unit="s", scale=1)


def search() -> None:
    _orders_of_four()
    for language in ("staxromana", "gillian", "cartinatext", "milkyway"):
        _five_instructions(language)
