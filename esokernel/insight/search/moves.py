"""Lists the moves that candidates are made of: literals, and instructions with no side effects."""

from collections.abc import Iterable
from math import inf
from typing import NamedTuple, TypeAlias

from esokernel.engine.errors import ProgramError
from esokernel.engine.instructions import Instruction
from esokernel.engine.nodes import Call, Push
from esokernel.insight.golf import code_size
from esokernel.session import Session

LARGEST_SMALL_NUMBER = 10
NUMBERS_TRIED = 4_000
LONGEST_NUMBER = 3  # in characters


class Move(NamedTuple):
    """One literal or instruction. Candidates are tried in the order of their moves' weight."""

    code: str
    node: Push | Call
    size: int  # in bytes
    weight: int  # never more than the size
    edges: str  # code that needs a separator wherever this does

    @property
    def instruction(self) -> Instruction | None:
        return self.node.instruction if isinstance(self.node, Call) else None

    @property
    def width(self) -> int | None:
        """How many values from the top it can touch, if that is fixed."""
        if not (instruction := self.instruction):
            return 0
        if instruction.runs or not isinstance(instruction.reach, int):
            return None
        return instruction.operands + instruction.reach

    @property
    def most_popped(self) -> float:
        """By how much it can lower the stack."""
        if not (it := self.instruction):
            return 0
        return it.operands - it.results * (not it.drops_mismatch) if it.has_fixed_arity else inf


Moves: TypeAlias = tuple[Move, ...]  # a candidate, or a prefix or a suffix of one


def is_a_move(it: Instruction) -> bool:
    """Whether all that it does is to turn one stack into another."""
    return not (it.side_effects or it.tail or it.reads or it.sees_source)


def _move(session: Session, code: str) -> Move | None:
    try:
        nodes = session.parse(code)
    except ProgramError:
        return None
    if len(nodes) != 1 or not isinstance(node := nodes[0], Push | Call):
        return None
    return Move(code, node, code_size(code).bytes, 1, code)


def instruction_moves(session: Session) -> list[Move]:
    glyphs = [i.glyph for i in session.instructions.values() if is_a_move(i)]
    return [move for glyph in glyphs if (move := _move(session, glyph))]


def literal_moves(session: Session, codes: Iterable[str]) -> list[Move]:
    """For those of the codes that push a value, and do nothing else."""
    moves = (_move(session, code) for code in dict.fromkeys(codes))
    return [move for move in moves if move and not move.instruction]


def number_moves(session: Session, largest: int = NUMBERS_TRIED) -> list[Move]:
    """There are many long numbers, so each weighs as much as it has characters."""
    write = session.language.number_code
    one = write(1)
    small = set(map(write, range(LARGEST_SMALL_NUMBER + 1)))
    weights = {
        code: 1 if code in small else max(len(code) - len(one), 0) + 1
        for code in map(write, range(largest + 1))
    }
    codes = (code for code, weight in weights.items() if weight <= LONGEST_NUMBER)
    return [m._replace(weight=weights[m.code], edges=one) for m in literal_moves(session, codes)]
