"""Goes once through a program's steps, with formulas in the place of values. Nothing runs.

A loop is gone through on parameters of its own, which gives the effect of one round.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from esokernel.engine.bytecode import steps
from esokernel.engine.bytecode.inlining import EnterString, LeaveString
from esokernel.engine.bytecode.lowering import loop_ends
from esokernel.engine.bytecode.steps import CallStep, Step
from esokernel.engine.instructions import Instruction
from esokernel.engine.origins.dataflow import reads_input
from esokernel.engine.source import Span
from esokernel.insight.formulas import applying
from esokernel.insight.formulas.applying import TooFewValues, take
from esokernel.insight.formulas.merging import after_loop, at_any_round, merged, parting
from esokernel.insight.formulas.terms import (
    UNKNOWN,
    Constant,
    Fork,
    Formula,
    Knowledge,
    KnownStack,
    Reading,
    Scope,
    Word,
)

ELEMENT, INDEX = Word("element"), Word("index")
ITEM = Word("item")  # of a loop with a stack of its own, in which `element` is an outer loop's
GATHERED = Word("list")
MOST_FORKS = 64
MOST_PAIRS = 8  # of ways, among which the next to merge is chosen


@dataclass
class Round:
    """One round of a loop. `end` is None if it never goes round."""

    scope: Scope
    end: Knowledge | None = None
    gathers: KnownStack | None = None


@dataclass
class Analysis:
    """By the spans of the instructions. One that is never reached has no entry."""

    scope: Scope = field(default_factory=lambda: Scope(is_round=False))
    end: Knowledge | None = None  # None if the code never ends well
    before: dict[Span, Knowledge] = field(default_factory=dict)
    after: dict[Span, Knowledge] = field(default_factory=dict)
    stored: dict[Span, str] = field(default_factory=dict)  # the variable that is set
    rounds: dict[Span, Round] = field(default_factory=dict)
    uneven: dict[Span, int] = field(default_factory=dict)  # by how many values the arms differ
    failures: set[Span] = field(default_factory=set)  # that are sure to find too few values
    readings: int = 0


@dataclass
class _Region:
    """The steps of the program, or of a loop, and the ways that lead on from those gone through."""

    positions: range
    round: Round
    entry: Knowledge | None = None
    ways: dict[int, list[Knowledge]] = field(default_factory=dict)  # by where they lead


def analyse(program: Sequence[Step]) -> Analysis:
    return _Walk(program).run()


class _Walk:
    def __init__(self, program: Sequence[Step]) -> None:
        self._program, self._found = program, Analysis()
        self._halt = len(program) + 1  # where a halt leads
        self._regions = [_Region(range(-1, self._halt + 1), Round(self._found.scope))]
        self._probed: set[Span] = set()

    def run(self) -> Analysis:
        found, ends = self._found, loop_ends(self._program)
        self._lead(0, Knowledge(KnownStack(found.scope)))
        for position, step in enumerate(self._program):
            if known := self._arrive(position):
                found.before.setdefault(step.span, known)
            if position in ends:
                known = self._enter_loop(range(position, ends[position]), known)
            try:
                known = known and self._step(step, position, known)
            except TooFewValues:
                found.failures.add(step.span)
                known = None
            if known:
                self._lead(position + 1, known)
                if step.visible and not (step.span in self._probed or type(step) is steps.EndLoop):
                    found.after[step.span] = known
            while self._regions[-1].positions.stop == position + 1:
                self._leave_loop()
        self._lead(self._halt, self._arrive(len(self._program)))
        found.end = self._arrive(self._halt)
        return found

    def _lead(self, target: int, known: Knowledge | None) -> None:
        if known:
            self._regions[-1].ways.setdefault(target, []).append(known)

    def _arrive(self, position: int) -> Knowledge | None:
        """What is known on all the ways to a step. Those that parted last are merged first."""
        ways = self._regions[-1].ways.pop(position, [])
        if any(position in region.ways for region in self._regions[:-1]):
            ways = [Knowledge(KnownStack.unknown()).lost()]  # a jump into the middle of a loop
        ways.sort(key=lambda way: [(fork.position, fork.holds) for fork in way.forks])
        while len(ways) > 1:
            pairs = range(len(ways) - 1)[-MOST_PAIRS:]
            at = max(pairs, key=lambda i: parting(ways[i], ways[i + 1])[0])
            a, b = ways[at : at + 2]
            fork, surplus = parting(a, b)[1], abs(a.stack.growth - b.stack.growth)
            if fork and surplus and a.stack.anchor is b.stack.anchor and position != self._halt:
                self._found.uneven[self._program[fork.position].span] = surplus
            ways[at : at + 2] = [merged(a, b)]
        return ways[0] if ways else None

    def _enter_loop(self, positions: range, entry: Knowledge | None) -> Knowledge | None:
        head, outer = positions.start, self._regions
        is_jumped_into = any(target in positions for region in outer for target in region.ways)
        if is_jumped_into:
            entry = Knowledge(KnownStack.unknown()).lost()
        scope = Scope(is_round=True)
        outer.append(_Region(positions, Round(scope), entry))
        opening = self._program[head - 1]
        is_isolated = head and isinstance(opening, steps.BeginLoop) and opening.isolated
        return entry and Knowledge(KnownStack(None if is_isolated else scope))

    def _leave_loop(self) -> None:
        region = self._regions[-1]
        head, round = region.positions.start, region.round
        round.end = self._arrive(head)
        self._regions.pop()
        if region.entry:
            self._found.rounds.setdefault(self._program[head].span, round)
            start = at_any_round(region.entry, round.scope, round.end)
            for target, ways in region.ways.items():
                for way in ways:
                    known = after_loop(start, round.scope, way)
                    is_hidden = target == self._halt and start.set_aside
                    self._lead(target, known.lost() if is_hidden else known)

    def _step(self, step: Step, position: int, known: Knowledge) -> Knowledge | None:
        """What is known if the run goes on to the next step. Jumps are led where they go."""
        stack = known.stack
        match step:
            case steps.PushValue():
                stack = stack.replacing(0, [Constant(step.value)])
            case steps.Goto():
                self._lead(step.target, known)
                return None
            case steps.Test():
                return self._test(step, position, known)
            case steps.BeginProbe():
                self._probed.add(step.span)
                return known._replace(set_aside=(*known.set_aside, stack))
            case steps.EndProbe():
                if not (answer := stack.showing(1).top[-1:]):
                    raise TooFewValues
                known = known.back_on_outer_stack()
                stack = known.stack.replacing(0, answer)
            case steps.BeginLoop():
                known = known._replace(stack=take(step.instruction, stack)[0])
                return known.on_a_fresh_stack() if step.isolated else known
            case steps.NextRound():
                self._lead(step.target, known)
                stack = stack.replacing(0, [ITEM if stack.is_whole else ELEMENT] * step.pushes)
            case steps.GatherOne():
                stack, taken = take(step.instruction, stack)
                self._regions[-1].round.gathers = KnownStack(None).replacing(0, taken or ())
            case steps.GatherAll():
                self._regions[-1].round.gathers, stack = stack, KnownStack(None)
            case steps.EndLoop():
                if isinstance(self._program[position - 2], steps.GatherAll):
                    known = known.back_on_outer_stack()
                stack = known.stack.replacing(0, [GATHERED] * step.gathers)
            case EnterString():
                known = known._replace(stack=stack.replacing(1))
                return known.on_a_fresh_stack() if step.fresh_stack else known
            case LeaveString() if step.fresh_stack:
                known = known.back_on_outer_stack()
                left = stack.top
                stack = known.stack.replacing(0, left) if stack.is_whole else stack.unknown(left)
            case CallStep():
                return self._call(step, known)
        return known._replace(stack=stack)

    def _test(self, step: steps.Test, position: int, known: Knowledge) -> Knowledge | None:
        stack, operands = take(step.instruction, known.stack)
        known, condition = known._replace(stack=stack), (operands or [UNKNOWN])[-1]
        if step.jumps_if and isinstance(condition, Constant) and step.instruction.is_pure:
            with suppress(Exception):  # a constant is how a language without one spells "go to"
                jumps = bool(step.function(condition.value))
                self._lead(step.target, known if jumps else None)
                self._found.after[step.span] = known
                return None if jumps else known
        if not _tests_truth(step.instruction):
            condition = UNKNOWN

        def way(holds: bool) -> Knowledge:
            fork = [Fork(position, condition, holds)] * (len(known.forks) < MOST_FORKS)
            return known._replace(forks=(*known.forks, *fork))

        self._lead(step.target, way(step.jumps_if))
        return way(not step.jumps_if)

    def _call(self, step: CallStep, known: Knowledge) -> Knowledge | None:
        instruction, name = step.instruction, step.argument
        stack, operands = take(instruction, known.stack)
        known = known._replace(stack=stack)
        if instruction.is_control:
            if instruction.runs or (instruction.operands and not instruction.keeps):
                return known.lost()
            self._found.after[step.span] = known
            self._lead(self._halt, known.lost() if known.set_aside else known)
            return None
        if operands is None:
            return known if instruction.has_fixed_arity else known.lost()
        if instruction.rearranges:
            return known._replace(stack=applying.rearrange(instruction, stack, operands))
        if instruction.edits_stack:
            return known._replace(stack=applying.edit(instruction, stack, operands))
        results = self._results(step, known, operands)
        if instruction.stores:
            self._found.stored[step.span] = name
            return known._replace(variables={**known.variables, name: (results or [UNKNOWN])[0]})
        may_set = instruction.takes_machine and instruction.style != "io" and not instruction.reads
        if may_set and isinstance(name, str):
            known = known._replace(variables={**known.variables, name: UNKNOWN})
        return known._replace(stack=stack.replacing(0, results))

    def _results(self, step: CallStep, known: Knowledge, operands: list[Formula]) -> list[Formula]:
        instruction = step.instruction
        if reads_input(instruction):
            first = self._found.readings + 1
            self._found.readings += instruction.results
            return list(map(Reading, range(first, self._found.readings + 1)))
        if instruction.reads == "index" and instruction.name == INDEX.text:
            return [INDEX]
        if instruction.reads:
            words = {"element": ELEMENT, "index": INDEX}
            operands = [words.get(instruction.reads) or known.variable(step.argument)]
        return applying.results_of(instruction, operands)


def _tests_truth(test: Instruction) -> bool:
    """Whether it holds of a value that is true, rather than of some values only."""
    with suppress(Exception):
        return test.is_pure and [bool(test.function(n)) for n in (0, 1, 2)] == [False, True, True]
    return False
