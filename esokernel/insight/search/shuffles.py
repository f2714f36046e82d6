"""The problem of a shuffle, such as a b c => b c a: code that works on any values."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from esokernel.engine.errors import ProgramError
from esokernel.engine.limits import Limits
from esokernel.engine.nodes import Call, Push
from esokernel.engine.values import Value
from esokernel.insight.cases import BrokenCase, Case, set_up
from esokernel.insight.golf import code_size
from esokernel.insight.mismatch import same_values
from esokernel.insight.search.apply import Applier, applier, without_looking
from esokernel.insight.search.findings import Answer, BadExample, Findings
from esokernel.insight.search.interning import Handle, Handles, Interner, Unknown
from esokernel.insight.search.moves import Move, instruction_moves, number_moves
from esokernel.insight.search.space import Space
from esokernel.insight.search.spelling import Spelling
from esokernel.session import Console, Session
from esokernel.state import State

MOST_NAMES = 26
SPARE_COPIES = 2
LEAST_COUNT_LIMIT = 4
DEPTHS_VERIFIED = (0, 1, 2, 3, 40)


class Shuffle(NamedTuple):
    taken: int
    left: Sequence[int]  # for each value that is left, its place among those taken


def read_shuffle(session: Session, case: Case) -> Shuffle | None:
    """None if the case is code. Raises BadExample.

    Small letters are always names. Other words are names only if they cannot be code.
    """
    before, after = case.given.split(), case.wanted.split()
    if not before or not all(word.isidentifier() for word in before + after):
        return None
    strangers = [name for name in after if name not in before]
    are_letters = all(re.fullmatch("[a-z]", word) for word in before + after)
    if not are_letters and (strangers or _runs(session, case.given)):
        return None
    if strangers:
        raise BadExample(
            f"cannot tell what {strangers[0]} is, since it is not before the arrow", case.span
        )
    if twice := next((name for name in before if before.count(name) > 1), None):
        if not are_letters:
            return None
        raise BadExample(f"needs a name for each value, but {twice} stands for two", case.span)
    if max(len(before), len(after)) > MOST_NAMES:
        raise BadExample(f"takes up to {MOST_NAMES} values on each side", case.span)
    return Shuffle(len(before), [before.index(name) for name in after])


def _runs(session: Session, code: str) -> bool:
    try:
        set_up(session, code)
    except BrokenCase:
        return False
    return True


class _Pruning:
    """Which stacks are worth going on from.

    All that lies deeper is a block of unknown values, longer than any move can reach across. It
    may be moved or turned over, but only whole, so what works for it works at any depth.
    """

    def __init__(self, deeper: Handles, needed: Handles, room: int) -> None:
        self._blocks = deeper, deeper[::-1]
        self._deeper = {id(handle.value) for handle in deeper}
        self._needed = {id(handle.value) for handle in needed}
        self._room = room

    def admits(self, stack: Handles) -> bool:
        rest = self._beside_the_block(stack)
        if rest is None:
            return False
        held: list[int] = []
        for place, handle in enumerate(rest, 1):
            if type(handle.value) is Unknown:
                held.append(id(handle.value))
            elif isinstance(handle.value, list | tuple):
                held += map(id, handle.value)
            elif place < len(rest) or handle is not stack[-1]:
                return False  # a count is of use only on top
        return (
            len(held) <= self._room
            and self._needed.issubset(held)
            and self._deeper.isdisjoint(held)
        )

    def _beside_the_block(self, stack: Handles) -> Sequence[Handle] | None:
        for block in self._blocks:
            if block[0] in stack:
                start = stack.index(block[0])
                if stack[start : start + len(block)] == block:
                    return stack[:start] + stack[start + len(block) :]
        return None


class ShuffleProblem:
    limits = Limits(stack=5 * MOST_NAMES, size=5 * MOST_NAMES, digits=5)

    def __init__(self, session: Session, shuffle: Shuffle) -> None:
        self._session, self._shuffle = session, shuffle
        self._width = max(shuffle.taken, len(shuffle.left))
        self._largest_count = max(self._width + SPARE_COPIES, LEAST_COUNT_LIMIT)

    def verify(self, code: str) -> Answer | None:
        session, (taken, left) = self._session, self._shuffle
        numbers = range(1, max(DEPTHS_VERIFIED) + taken + 1)
        pushes = (session.parse(session.language.number_code(number))[0] for number in numbers)
        values = [push.value for push in pushes if isinstance(push, Push)]
        for depth in DEPTHS_VERIFIED:
            wanted = values[:depth] + [values[depth + place] for place in left]
            state = State(tuple(values[: depth + taken]), {}, {}, ())
            trial = session.scratch(state, Limits())
            try:
                trial.execute(code, Console(len))
            except ProgramError:
                return None
            if not same_values(session.language, trial.state.stack, wanted):
                return None
        return Answer(code, code_size(code).bytes, is_unsafe=False)

    def spaces(self, findings: Findings) -> Iterator[Space]:
        """First a small one, whose answers keep the search of the whole one short."""
        moves = [move._replace(weight=move.size) for move in instruction_moves(self._session)]
        simple = [move for move in moves if _only_moves(move) and not _takes_a_count(move)]
        yield self._space(simple, self._width)
        counts = []
        if any(map(_takes_a_count, moves)):
            counts = number_moves(self._session, self._largest_count)
        useful = [move for move in moves if _is_of_use(move)] if counts else simple
        yield self._space(useful + counts, self._width + SPARE_COPIES)

    def _space(self, moves: Sequence[Move], room: int) -> Space:
        session, (taken, left) = self._session, self._shuffle
        counts = [move.node.value for move in moves if isinstance(move.node, Push)]
        interner = Interner(session.language, partial(_is_plain, counts=counts))
        deeper = interner.keep(Unknown() for _ in range(self._largest_count + 1))
        before = interner.keep(Unknown() for _ in range(taken))
        after = tuple(before[place] for place in left)
        return Space(
            (deeper + before,),
            (deeper + after,),
            moves,
            partial(self._applier, interner),
            interner,
            Spelling(session.language.grammar, moves),
            unstored=1,
            admits=_Pruning(deeper, after, room).admits,
        )

    def _applier(self, interner: Interner, move: Move) -> Applier:
        node = move.node
        if isinstance(node, Push) or node.instruction.is_shuffle:
            return applier(move, self._session, interner)
        # What a forgiving dialect makes of an unknown value says nothing about a real one.
        strict = node.instruction._replace(drops_mismatch=False)
        run = applier(move._replace(node=Call(node.span, strict)), self._session, interner)
        return without_looking(run, strict.operands)


def _only_moves(move: Move) -> bool:
    return bool(move.instruction and move.instruction.only_moves_values)


def _takes_a_count(move: Move) -> bool:
    it = move.instruction
    return bool(it and (it.rearranges or it.edits_stack) and it.operands)


def _is_of_use(move: Move) -> bool:
    """Not a constant, for which there are numbers, nor the running of a string."""
    instruction = move.instruction
    return bool(
        instruction and not instruction.runs and (instruction.operands or not instruction.results)
    )


def _is_plain(value: Value, counts: Sequence[Value]) -> bool:
    """Whether it is an unknown value, a flat list of them, or a count of either sign."""
    if isinstance(value, list | tuple):
        return bool(value) and all(type(element) is Unknown for element in value)
    if type(value) is Unknown:
        return True
    return any(type(value) is type(count) and abs(value) == count for count in counts)
