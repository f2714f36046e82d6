"""Walks a loop's steps, and turns its jumps back into Python's `if`, `while` and `for`."""

from collections import Counter, defaultdict
from typing import cast

from esokernel.engine import steps
from esokernel.engine.applying import Apply
from esokernel.engine.compiler.code import CannotCompile, Names, Suite
from esokernel.engine.compiler.feedback import MOST_SLOTS, RANGE_ITERATOR, Entry, Feedback
from esokernel.engine.compiler.flow import Flow
from esokernel.engine.compiler.hot_loops import CompiledLoop
from esokernel.engine.compiler.merging import LoopShape, merge, start_next_round
from esokernel.engine.compiler.path import UNKNOWN, Path, PathEnds, Place
from esokernel.engine.compiler.statements import Statements
from esokernel.engine.divergence import Comparison
from esokernel.engine.kinds import ANY, COUNTER, Kind
from esokernel.engine.language import Language
from esokernel.engine.machine import Machine

MOST_NESTED_LOOPS = 16  # CPython allows 20 blocks, and a `try` inside takes some
MOST_STEPS_TRANSLATED = 20_000

# A path and the position that it has reached, or None if every path has ended.
Progress = tuple[Path, int] | None


class LoopCompiler:
    def __init__(
        self, program: list[steps.Step], language: Language, comparison: Comparison | None
    ) -> None:
        self._comparison = comparison
        self._language = language
        self._flow = Flow(program)
        self.feedback = Feedback(self._flow)

    def compile(self, head: int, machine: Machine, guesses: bool) -> CompiledLoop | None:
        entry = self.feedback.note_entry(head, machine)
        module, names = Suite(), Names()
        path = Path(module.open("def loop(machine)"), names, self._language.every_value)
        statements = Statements(
            self.feedback, self._language.usual_value, guesses, self._comparison
        )
        statements.element_kinds[head] = COUNTER if entry.counts else ANY
        self._check_entry(head, entry, path, statements)
        try:
            _Walker(self._flow, statements, head).loop(head, path, None)
        except CannotCompile:
            return None
        exec(compile("\n".join(module.lines()), "<compiled loop>", "exec"), names.globals)
        return cast(CompiledLoop, names.globals["loop"])

    def _check_entry(self, head: int, entry: Entry, path: Path, statements: Statements) -> None:
        names, depth = path.names, len(entry.slots)
        growth = sum(map(_most_growth, self._flow.body(head)))
        path.suite.add("stack, variables, loops = machine.stack, machine.variables, machine.loops")
        path.suite.add(f"safe_depth = machine.safe_depth({growth})")
        path.leave_if_stack_is_deep(head)
        path.leave_if(f"len(stack) {'!=' if entry.whole_stack else '<'} {depth}", None)
        if entry.counts and isinstance(self._flow.steps[head], steps.NextRound):
            path.leave_if(f"type(loops[-1].items) is not {names.constant(RANGE_ITERATOR)}", None)
        path.pop_into_slots([ANY] * depth)
        path.whole_stack = entry.whole_stack
        for name in entry.variables:
            cell = statements.variable_cells[name] = f"variables[{names.constant(name)}]"
            path.cells[cell] = path.assign(f"variables.get({names.constant(name)})", ANY)
        kinds: list[Kind] = [*entry.slots, *entry.variables.values()]
        for symbol, kind in zip(path.places().values(), kinds, strict=True):
            path.require(symbol, kind & path.every_value, None)


def _most_growth(step: steps.Step) -> int:
    if not isinstance(step, Apply):
        return 1
    return MOST_SLOTS if step.instruction.access == "rearrange" else step.instruction.results


class _OpenLoop:
    def __init__(self, positions: range) -> None:
        self.positions = positions
        self.round_ends: list[Path] = []
        self.exits: defaultdict[int, list[Path]] = defaultdict(list)


class _Walker:
    """Where jumps do not nest as blocks do, it writes the steps out once for each way in."""

    def __init__(self, flow: Flow, statements: Statements, root: int) -> None:
        self._flow = flow
        self._statements = statements
        self._root = range(root, flow.loop_ends[root])
        self._open: list[_OpenLoop] = []
        self._shapes: dict[tuple[int, int, bool], LoopShape] = {}
        self._translated = 0

    def _walk(self, progress: Progress, stop: int | None) -> Path | None:
        """Go on until `stop`. Returns the path that gets there, if one does."""
        while progress:
            path, position = progress
            innermost = self._open[-1]
            if position == stop:
                return path
            if position == innermost.positions.start:
                innermost.round_ends.append(path)
                return None
            if position not in innermost.positions:
                self._exit(innermost, path, position)
                return None
            if position in self._flow.loop_ends:
                progress = self.loop(position, path, stop)
            else:
                progress = self._step(position, path, stop)
        return None

    def _exit(self, loop: _OpenLoop, path: Path, position: int) -> None:
        if position in self._root:
            loop.exits[position].append(path)
        else:
            path.leave(position)

    def _step(self, position: int, path: Path, stop: int | None) -> Progress:
        self._translated += 1
        if self._translated > MOST_STEPS_TRANSLATED:
            raise CannotCompile
        step = self._flow.steps[position]
        if isinstance(step, steps.Goto):
            return path, step.target
        try:
            if not isinstance(step, steps.Test):
                self._statements.translate(step, position, path)
                return path, position + 1
            answer = self._statements.test(step, position, path)
        except PathEnds:
            return None
        ways = {step.jumps_if: step.target, not step.jumps_if: position + 1}
        if answer.constant is not UNKNOWN:
            return path, ways[bool(answer.constant)]
        if step.target == position + 1:
            return path, step.target
        path.publish_probes()
        yes, no = path.fork(f"if {answer.truth}"), path.fork("else")
        yes.assume(answer.truth, holds=True)
        no.assume(answer.truth, holds=False)
        return self._converge({ways[True]: yes, ways[False]: no}, path.suite, stop)

    def _converge(self, arms: dict[int, Path], suite: Suite, stop: int | None) -> Progress:
        """Walk each arm to where they meet, and go on from there in `suite`."""
        meeting = self._flow.meeting_point(arms, self._open[-1].positions)
        if meeting is None or (stop is not None and min(arms) <= stop < meeting):
            meeting = stop
        walked = [self._walk((path, position), meeting) for position, path in arms.items()]
        arrived = [path for path in walked if path]
        return (merge(arrived, suite), meeting) if arrived and meeting is not None else None

    def loop(self, head: int, entry: Path, stop: int | None) -> Progress:
        if len(self._open) >= MOST_NESTED_LOOPS:
            raise CannotCompile
        entry.publish_probes()
        shape = self._shapes.setdefault(
            (head, len(entry.slots), entry.whole_stack), LoopShape(entry)
        )
        growths: Counter[Place] = Counter()
        while True:
            start = entry.continued_in(Suite(entry.suite.depth))
            shape.enter(start, head)
            loop = self._translate_round(head, start)
            if shape.admits(start, loop.round_ends, head, growths):
                break
        for end in loop.round_ends:
            if end.has_spilled:
                end.leave_if_stack_is_deep(head)
            start_next_round(start, end)
        entry.suite.parts += start.suite.parts
        first = self._flow.steps[head]
        if isinstance(first, steps.NextRound):
            after = start.continued_in(entry.suite)
            after.has_spilled |= any(end.has_spilled for end in loop.round_ends)
            if self._open:
                return after, first.target
            after.leave(first.target)
            return None
        for path in (path for paths in loop.exits.values() for path in paths):
            path.has_spilled |= start.has_spilled or any(e.has_spilled for e in loop.round_ends)
            path.has_loaded |= start.has_loaded
        return self._after_exits(loop.exits, entry, stop)

    def _translate_round(self, head: int, start: Path) -> _OpenLoop:
        loop = _OpenLoop(range(head, self._flow.loop_ends[head]))
        first = self._flow.steps[head]
        self._open.append(loop)
        if isinstance(first, steps.NextRound):
            opening = self._flow.steps[head - 1]
            assert isinstance(opening, steps.BeginLoop)
            indexed = self._flow.reads_index(head)
            with self._statements.round_of(opening, first, head, start, indexed) as path:
                path.has_spilled = path.has_loaded = False
                self._walk((path, head + 1), None)
        else:
            path = start.fork("while True")
            path.has_spilled = path.has_loaded = False
            self._walk(self._step(head, path, None), None)
        self._open.pop()
        return loop

    def _after_exits(self, exits: dict[int, list[Path]], entry: Path, stop: int | None) -> Progress:
        way = entry.names.fresh("way")
        arms: dict[int, Path] = {}
        for position, paths in exits.items():
            several = len(exits) > 1
            header = f"{'elif' if arms else 'if'} {way} == {position}"
            arms[position] = merge(paths, entry.suite.open(header) if several else entry.suite)
            for path in paths:
                path.suite.parts += [f"{way} = {position}", "break"] if several else ["break"]
        if len(arms) > 1:
            return self._converge(arms, entry.suite, stop)
        return next(((path, position) for position, path in arms.items()), None)
