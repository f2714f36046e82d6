"""What is still known where two ways through the code meet, and after any number of rounds."""

from itertools import takewhile

from esokernel.insight.formulas.terms import (
    UNKNOWN,
    Choice,
    Constant,
    Fork,
    Formula,
    Knowledge,
    KnownStack,
    Parameter,
    Scope,
    are_same,
)


def parting(a: Knowledge, b: Knowledge) -> tuple[int, Fork | None]:
    """How many forks two ways share, and `a`'s side of the test at which they then part."""
    pairs = list(zip(a.forks, b.forks, strict=False))
    shared = sum(1 for _ in takewhile(lambda pair: pair[0] is pair[1], pairs))
    is_one_test = shared < len(pairs) and a.forks[shared].position == b.forks[shared].position
    return shared, a.forks[shared] if is_one_test else None


def merged(a: Knowledge, b: Knowledge) -> Knowledge:
    (shared, fork), s, t = parting(a, b), a.stack, b.stack
    is_as_deep = s.anchor is t.anchor and s.growth == t.growth

    def either(x: Formula, y: Formula) -> Formula:
        if are_same(x, y):
            return x
        if not (fork and is_as_deep) or UNKNOWN in (fork.condition, x, y):
            return UNKNOWN
        return Choice(fork.condition, *((x, y) if fork.holds else (y, x)))

    count = max(len(s.top), len(t.top))
    if is_as_deep and not (s.rest or t.rest) and len(s.bottom) == len(t.bottom):
        s, t = s.showing(count), t.showing(count)
        top, bottom = map(either, s.top, t.top), map(either, s.bottom, t.bottom)
        stack = s._replace(top=tuple(top), bottom=tuple(bottom))
    else:
        common = list(map(either, reversed(s.top), reversed(t.top)))[::-1]
        stack = s.forgetting(common) if is_as_deep else KnownStack.unknown(common)
    variables = {n: either(a.variable(n), b.variable(n)) for n in {**a.variables, **b.variables}}
    has_lost = a.has_lost_variables or b.has_lost_variables
    return Knowledge(stack, variables, has_lost, a.forks[:shared], a.set_aside)


def at_any_round(entry: Knowledge, scope: Scope, round_end: Knowledge | None) -> Knowledge:
    """What holds at the start of every round, given the way in, and what one round does."""
    count = len(scope.parameters)
    is_short, stack = entry.stack.lacks(count), entry.stack.showing(count)
    end = round_end.stack if round_end else KnownStack(scope)
    if end.anchor is not scope or end.growth or (is_short and stack.is_whole):
        stack = KnownStack.unknown()
    elif end.rest or end.bottom or is_short:
        stack = stack.forgetting()
    else:
        pairs = zip(reversed(stack.top), reversed(end.showing(count).top), strict=False)
        kept = [
            old if new is parameter else UNKNOWN
            for (old, new), parameter in zip(pairs, scope.parameters, strict=False)
        ]
        stack = stack.replacing(count, kept[::-1])
    return _with_variables_of(round_end, entry._replace(stack=stack))


def _with_variables_of(inner: Knowledge | None, outer: Knowledge) -> Knowledge:
    """Without what was known of the variables that a round may have set."""
    if inner and inner.has_lost_variables:
        return outer._replace(variables={}, has_lost_variables=True)
    changed = dict.fromkeys(inner.variables if inner else (), UNKNOWN)
    return outer._replace(variables={**outer.variables, **changed})


def after_loop(start: Knowledge, scope: Scope, way_out: Knowledge) -> Knowledge:
    """A way out of a loop, in the terms of the code around it. `start` is from `at_any_round`."""
    inner, outer = way_out.stack, start.stack.showing(len(scope.parameters))

    def translated(formula: Formula) -> Formula:
        if isinstance(formula, Parameter) and formula.depth < len(outer.top):
            return outer.top[-formula.depth - 1]
        return formula if isinstance(formula, Constant) else UNKNOWN

    top = tuple(map(translated, inner.top))
    if inner.anchor is not scope:
        stack = inner._replace(top=top, bottom=())
    elif inner.rest or inner.bottom:
        stack = outer._replace(growth=outer.growth + inner.growth).forgetting(top)
    else:
        stack = outer.replacing(inner.drawn, top)
    return _with_variables_of(way_out, start._replace(stack=stack))
