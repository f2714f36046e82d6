"""Values to try a language's instructions on. Each is one that its own code can make."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence, Sized
from contextlib import suppress
from itertools import chain, islice, product
from math import isfinite, prod
from random import Random

from esokernel.engine.errors import ProgramError
from esokernel.engine.kinds import Kind, kind_of
from esokernel.engine.nodes import Push
from esokernel.engine.values import Value, size_of
from esokernel.session import Session
from esokernel.testing.examples import Survey
from esokernel.testing.trials import run_step, written

SMALL_NUMBERS = (0, 1, 2, 3, 7, 10, 97)
LARGE_NUMBERS = (255, 256, 3_999, 2**15, 2**16, 2**31, 2**32 + 1, 2**53 + 1, 2**63, 10**30)
LARGEST_MODEST = 200  # even a power of two such numbers is quick
LONGEST_LITERAL = 50
LARGEST_SIZE = 12
VALUES_OF_A_SORT = 3
GENERATIONS, TRIES_A_GENERATION = 3, 8


class Operands:
    """The examples' values, some literals, and what the instructions make of them in turn."""

    def __init__(self, survey: Survey, given: Sequence[Value], seed: int) -> None:
        self.language = survey.language
        self.random = Random(seed)
        self.faults: list[str] = []
        self.given = given
        self.modest: list[Value] = []
        self._stacks = [stack for stack in survey.stacks if all(map(_is_modest, stack))]
        self._by_sort: defaultdict[object, set[str]] = defaultdict(set)
        self.large = self.literals(LARGE_NUMBERS)
        self.modest += self.literals(SMALL_NUMBERS)
        seen = {written(value): value for stack in survey.stacks for value in stack}
        self.from_examples = list(filter(_is_modest, seen.values()))
        self._add(seen.values(), "an example")
        makers = [use for use in survey.uses if use.pushes_results] if self.modest else []
        for use in makers * GENERATIONS:
            for stack in self.stacks(use.step.instruction.operands, TRIES_A_GENERATION):
                if not (trial := run_step(use, stack)).error:
                    self._add(trial.stack, use.title)

    def literals(self, numbers: Iterable[int]) -> list[Value]:
        """Those of the whole numbers, in rising order, that the language can write."""
        values = []
        for number in numbers:
            with suppress(ProgramError, ValueError, LookupError, OverflowError):
                if len(code := self.language.number_code(number)) > LONGEST_LITERAL:
                    break  # as Roman numerals do, the next ones may fill all memory
                nodes = Session(self.language).parse(code)
                values += [node.value for node in nodes if type(node) is Push and len(nodes) == 1]
        return values

    def stacks(self, least_depth: int, count: int) -> Iterator[list[Value]]:
        """Every other one has the top of an example's, which instructions are likelier to take."""
        for turn in range(count if self.modest else 0):
            top = self.random.choice(self._stacks)[-8:] if turn % 2 and self._stacks else []
            depth = least_depth + self.random.randrange(4)
            yield self.random.choices(self.modest, k=max(depth - len(top), 0)) + top

    def of_kinds(
        self, kinds: Sequence[Kind], values: Sequence[Value], count: int
    ) -> Iterable[tuple[Value, ...]]:
        """Each way to pick one value of each kind or, if there are more than `count`, a sample."""
        choices = [[value for value in values if kind.covers(kind_of(value))] for kind in kinds]
        if prod(map(len, choices)) <= count:
            return product(*choices)
        plainest = islice(product(*(some[:2] for some in choices)), 16)  # for a clear message
        return chain(plainest, (tuple(map(self.random.choice, choices)) for _ in range(count)))

    def _add(self, values: Iterable[Value], maker: str) -> None:
        for value in values:
            if not self.language.every_value.covers(kind_of(value)) and not self.faults:
                self.faults.append(f"every_value does not cover {written(value)}, from {maker}")
            if _is_modest(value):
                known, text = self._by_sort[_sort_of(value)], written(value)
                if len(known) < VALUES_OF_A_SORT and text not in known:
                    known.add(text)
                    self.modest.append(value)


def _is_modest(value: Value) -> bool:
    if isinstance(value, int | float):
        return not abs(value) > LARGEST_MODEST
    if isinstance(value, list | tuple) and not all(map(_is_modest, value)):
        return False
    return size_of(value) <= LARGEST_SIZE


def _sort_of(value: Value) -> object:
    """Keeping a few of each sort makes for variety."""
    if isinstance(value, int | float):
        return type(value), value < 0, abs(value) > 1, isfinite(value) and value % 1 == 0
    inner = frozenset(map(type, value)) if isinstance(value, list | tuple) else None
    return type(value), inner, min(len(value), 2) if isinstance(value, Sized) else None
