"""The problem of a search by example: code that passes some checks."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TypeAlias

from esokernel.engine.limits import LEAST_DIGITS, Limits
from esokernel.engine.nodes import Call, Push
from esokernel.engine.values import Value, measure, size_of
from esokernel.insight import golf
from esokernel.insight.cases import BrokenCase, Case, as_one_line, set_up, try_case
from esokernel.insight.job import Job
from esokernel.insight.search.apply import Applier, applier
from esokernel.insight.search.findings import Answer, BadExample, Findings
from esokernel.insight.search.interning import Handles, Interner
from esokernel.insight.search.moves import (
    LONGEST_NUMBER,
    Move,
    instruction_moves,
    is_a_move,
    literal_moves,
    number_moves,
)
from esokernel.insight.search.space import Space
from esokernel.insight.search.spelling import Spelling
from esokernel.session import Console, Session
from esokernel.state import State

LARGEST_EXAMPLE = 1_000  # in items
LEAST_SIZE_LIMIT = 128
SPARE_PLACES = 16
LONGEST_LITERAL = 200
# An answer is safe if it also passes with each of these rows of numbers below the examples.
ROWS_BELOW = ((7,), (9, 8), (8, 9, 7), (7, 8, 9, 6) * 5)

Pair: TypeAlias = tuple[Sequence[Value], Sequence[Value]]  # an example's stack, before and after


def _staying_within(move: Move, run: Applier) -> Applier:
    """Fails where the move would reach below the stack, or make up a value that it lacks."""
    if not (it := move.instruction):
        return run

    def checked(stack: Handles) -> Handles | None:
        reach = it.reach(stack[-1].value) if stack and callable(it.reach) else it.reach
        return run(stack) if isinstance(reach, int) and len(stack) >= it.operands + reach else None

    return checked


class ExampleProblem:
    def __init__(self, session: Session, cases: Sequence[Case]) -> None:
        """Raises BadExample."""
        self._session, self._cases = session, cases
        pairs = [self._stacks(case) for case in cases]
        # The first sifts the candidates, and a long result is the least likely to come by chance.
        self._pairs = sorted(pairs, key=lambda pair: -len(self._written(pair[1])))
        stacks = [stack for pair in pairs for stack in pair]
        size = max([LEAST_SIZE_LIMIT, *(2 * size_of(value) for stack in stacks for value in stack)])
        depth = max(map(len, stacks)) + SPARE_PLACES
        self.limits = Limits(stack=depth, size=size, digits=max(size, LEAST_DIGITS))

    def verify(self, code: str) -> Answer | None:
        if not self._passes(code, self._cases):
            return None
        write = self._session.language.number_code
        rows = ("".join(f"{write(number)}\n" for number in row) for row in ROWS_BELOW)
        raised = [
            case._replace(given=below + case.given, wanted=below + case.wanted)
            for below in rows
            for case in self._cases
        ]
        return Answer(code, golf.code_size(code).bytes, not self._passes(code, raised))

    def _passes(self, code: str, cases: Sequence[Case]) -> bool:
        job = Job(self._session, code, Console(len))
        try:
            return all(try_case(case, job).passed for case in cases)
        except BrokenCase:
            return False

    def spaces(self, findings: Findings) -> Iterator[Space]:
        self._offer_the_plain_way(findings)
        yield self._space(self._pairs, self._moves())

    def safe_space(self) -> Space | None:
        """For code that touches only the examples' own values, and none of the starting stack."""
        initial = self._session.state.stack
        own = len(initial)
        if any(stack[:own] != initial for pair in self._pairs for stack in pair):
            return None
        moves = [m for m in self._moves() if not (it := m.instruction) or it.reach is not None]
        space = self._space([(before[own:], after[own:]) for before, after in self._pairs], moves)
        return space._replace(
            applier_for=lambda move: _staying_within(move, space.applier_for(move)),
            is_for_safety=True,
        )

    def _space(self, pairs: Sequence[Pair], moves: Sequence[Move]) -> Space:
        session = self._session
        interner = Interner(session.language, lambda value: size_of(value) <= self.limits.size)
        goal = tuple(interner.keep(after) for _, after in pairs)
        start = tuple(interner.keep(before) for before, _ in pairs)
        spelling = Spelling(session.language.grammar, moves)
        applier_for = partial(applier, session=session, interner=interner)
        return Space(start, goal, moves, applier_for, interner, spelling, unstored=2)

    def _stacks(self, case: Case) -> Pair:
        before, after = self._state(case, case.given), self._state(case, case.wanted)
        if (after.variables or after.arrays) and after[1:3] != before[1:3]:
            raise BadExample("looks for code that changes only the stack, and no name", case.span)
        return before.stack, after.stack

    def _state(self, case: Case, code: str) -> State:
        try:
            state = set_up(self._session, code).state
        except BrokenCase as error:
            message = f"cannot use this example: {error.message}"
            raise BadExample(message, case.span, error.hint) from None
        if measure(state.stack)[0] > LARGEST_EXAMPLE:
            message = f"takes stacks of up to {LARGEST_EXAMPLE:,} items"
            raise BadExample(f"{message}, and {as_one_line(code)[:40]} leaves more", case.span)
        return state

    def _written(self, values: Sequence[Value]) -> str:
        return " ".join(self._session.language.show(value, LONGEST_LITERAL) for value in values)

    def _moves(self) -> list[Move]:
        moves = [*instruction_moves(self._session), *number_moves(self._session)]
        known = {move.code for move in moves}
        codes = (code for code in self._own_literals() if code not in known)
        own = literal_moves(self._session, codes)
        return moves + [move._replace(weight=min(move.size, LONGEST_NUMBER)) for move in own]

    def _own_literals(self) -> Iterator[str]:
        """Those in the examples, and those that would push what the first one wants."""
        session = self._session
        for code in (side for case in self._cases for side in (case.given, case.wanted)):
            pushes = (node for node in session.parse(code) if isinstance(node, Push))
            yield from (golf.shortest(session, push.span.of(code)) for push in pushes)
        yield from (golf.shortest(session, self._written([value])) for value in self._pairs[0][1])

    def _offer_the_plain_way(self, findings: Findings) -> None:
        """With nothing before the arrow, what comes after it is an answer, however long."""
        code = self._cases[0].wanted
        if not self._cases[0].given.strip() and all(
            isinstance(node, Push) or (isinstance(node, Call) and is_a_move(node.instruction))
            for node in self._session.parse(code)
        ):
            findings.offer(golf.shortest(self._session, code))
