"""A search with no cleverness, to hold `%find` against: it runs every text there is."""

import itertools
import random
import string

from esokernel.engine.limits import Limits
from esokernel.session import Session

PIECES = {
    "staxromana": [*"IVXLCDM +-*/%SP=!<>¬&|d?;$.:r_"],
    "milkyway": [
        *string.digits,
        *(letter for letter in string.ascii_letters if letter not in "MOz"),
        *" :;^<>≤≥|Ωß=+-*/\\",
    ],
    "gillian": [*string.digits, *" +*AI@XCMR.pPFE$"],
    "cartinatext": [
        *(f"push {number}" for number in (0, 1, 2, 7, 10, 42)),
        *("pop", "dupe", "swap", "add", "sub", "mul", "div", "==", "<", ">", "<=", ">="),
    ],
}
SHUFFLERS = {
    "staxromana": [*"d?;$.:r_"],
    "milkyway": [*":;^<>H=", "3≤", "3≥", "2Ω", "3k|"],
    "gillian": ["p", "2P", "3P"],
    "cartinatext": ["pop", "dupe", "swap"],
}
SMALL = Limits(size=100, stack=16, digits=400)


def sample(items, count):
    items = list(items)
    return random.Random(len(items)).sample(items, min(count, len(items)))


def _texts(session, pieces, length):
    joint = "\n" if session.language.grammar.line_based else ""
    chains = (itertools.product(pieces, repeat=count) for count in range(length + 1))
    return sorted(map(joint.join, itertools.chain(*chains)), key=lambda text: len(text.encode()))


def _after(session, code):
    trial = session.scratch()
    result = trial.run(code)
    return None if result.error or result.stdout else result.stack


def _started(language, dialect, code):
    session = Session(language, dialect, SMALL)
    assert not session.run(code).error
    return session


def shortest_by_result(language, dialect, starts, length):
    """The shortest text of up to `length` pieces, for each thing that one can do to the starts."""
    sessions = [_started(language, dialect, start) for start in starts]
    pieces = [p for p in PIECES[language] if (language, dialect, p) != ("gillian", "original", "$")]
    shortest = {}
    for code in _texts(sessions[0], pieces, length):
        stacks = list(
            itertools.takewhile(lambda s: s is not None, (_after(s, code) for s in sessions))
        )
        if len(stacks) == len(starts):
            shortest.setdefault(repr(stacks), code)
    return list(shortest.values())


def shortest_shuffles(language, dialect, names, pieces, length):
    """By the names that are left: the shortest text that leaves them, at each of some depths."""
    push = Session(language).language.number_code
    sessions = [
        _started(language, dialect, "\n".join(push(11 + n) for n in range(depth + len(names))))
        for depth in (0, 1, 5)
    ]
    shortest = {}
    for code in _texts(sessions[0], pieces, length):
        outcomes = {_names_left(session, code, names) for session in sessions}
        if len(outcomes) == 1 and None not in outcomes:
            shortest.setdefault(outcomes.pop(), code)
    return shortest


def _names_left(session, code, names):
    deeper, taken = session.stack[: -len(names)], session.stack[-len(names) :]
    after = _after(session, code)
    if after is None or after[: len(deeper)] != deeper:
        return None
    left = after[len(deeper) :]
    return "".join(names[taken.index(v)] for v in left) if all(v in taken for v in left) else None
