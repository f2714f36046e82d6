"""Walks a loop's steps, and turns its jumps back into Python's `if`, `while` and `for`."""

from collections import Counter, defaultdict
from time import perf_counter

from esokernel.engine.bytecode import steps
from esokernel.engine.compiler.code import CannotCompile, Suite
from esokernel.engine.compiler.context import Context
from esokernel.engine.compiler.merging import LoopHead, merge, start_next_round
from esokernel.engine.compiler.path import CodePath, PathEnds, Place, StackEffects
from esokernel.engine.compiler.selection import take_room
from esokernel.engine.compiler.statements import Statements
from esokernel.engine.compiler.strip_mining import StripMiner
from esokernel.engine.compiler.symbols import UNKNOWN

MOST_NESTED_LOOPS = 14  # CPython allows 20 blocks, and a rotated strip and two handlers take six
LOCALS_A_LINE = 20  # looking through this many takes about as long as writing a line

# A path and the position that it has reached, or None if every path has ended.
Progress = tuple[CodePath, int] | None


class _OpenLoop:
    def __init__(self, positions: range) -> None:
        self.positions = positions
        self.body: Suite | None = None  # if it is a `while`
        self.round_ends: list[CodePath] = []
        self.exits: defaultdict[int, list[CodePath]] = defaultdict(list)


class Walker:
    """Where jumps do not nest as blocks do, it writes the steps out once for each way in."""

    def __init__(self, context: Context, statements: Statements, root: int) -> None:
        self._flow = context.flow
        self._deadline = context.machine.budget.deadline
        self._work = context.machine.budget.work
        self._statements = statements
        self._root = range(root, self._flow.loop_ends[root])
        self._open: list[_OpenLoop] = []
        self._shapes: dict[tuple[int, int, bool], LoopHead] = {}

    def _walk(self, progress: Progress, stop: int | None) -> CodePath | None:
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

    def _exit(self, loop: _OpenLoop, path: CodePath, position: int) -> None:
        if position in self._root:
            loop.exits[position].append(path)
        else:
            path.leave(position)

    def _step(self, position: int, path: CodePath, stop: int | None) -> Progress:
        path.suite.effort.spend(1 + (len(path.slots) + len(path.cells)) / LOCALS_A_LINE)
        step = self._flow.steps[position]
        if isinstance(step, steps.Goto):
            return path, step.target
        try:
            if not isinstance(step, steps.Test):
                self._statements.write(step, position, path)
                return path, position + 1
            (answer,) = self._statements.call(step, position, path, 1)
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

    def _converge(self, arms: dict[int, CodePath], suite: Suite, stop: int | None) -> Progress:
        """Walk each arm to where they meet, and go on from there in `suite`."""
        meeting = self._flow.meeting_point(arms, self._open[-1].positions, suite.effort.spend)
        if meeting is None or (stop is not None and min(arms) <= stop < meeting):
            meeting = stop
        elif self._flow.ends_round(meeting):
            meeting = stop  # each arm knows what it has left, as a filter's do, and goes on with it
        walked = [self._walk((path, position), meeting) for position, path in arms.items()]
        arrived = [path for path in walked if path]
        return (merge(arrived, suite), meeting) if arrived and meeting is not None else None

    def loop(self, head: int, entry: CodePath, stop: int | None) -> Progress:
        if len(self._open) >= MOST_NESTED_LOOPS:
            raise CannotCompile
        entry.publish_probes()
        first = self._flow.steps[head]
        tests_top = isinstance(first, steps.Test) and first.instruction.keeps
        stored = map(self._statements.variable_cells.__getitem__, self._flow.stored(head))
        shape = self._shapes.setdefault(
            (head, len(entry.slots), entry.holds_whole_stack), LoopHead(entry, tests_top, stored)
        )
        growths: Counter[Place] = Counter()
        while True:
            start = entry.continued_in(entry.suite.draft())
            shape.enter(start, head)
            loop = self._write_round(head, start)
            if shape.admits(start, loop.round_ends, head, growths):
                break
        miner = self._strip_miner(head, start, loop)
        for end in loop.round_ends:
            self._end_round(head, end)
            start_next_round(start, end, but=miner.counter if miner else None)
        entry.suite.take(start.suite)
        if isinstance(first, steps.NextRound):
            after = start.continued_in(entry.suite)
            after.inherit_effects(loop.round_ends)
            if self._open:
                return after, first.target
            after.leave(first.target)
            return None
        for path in (path for paths in loop.exits.values() for path in paths):
            path.inherit_effects([start, *loop.round_ends])
        progress = self._after_exits(loop.exits, entry, stop)
        if miner:
            miner.rewrite()
        return progress

    def _strip_miner(self, head: int, start: CodePath, loop: _OpenLoop) -> StripMiner | None:
        if not (loop.body and loop.round_ends and self._flow.is_innermost(head)):
            return None
        first = self._flow.steps[head]
        is_tested = isinstance(first, steps.Test) and first.target not in loop.positions
        return StripMiner(start, loop.body, loop.round_ends, is_tested)

    def _end_round(self, head: int, end: CodePath) -> None:
        if StackEffects.PUSHED in end.effects:
            if end.unannounced:  # they may be on the stack now, and so last
                take_room("0", str(end.unannounced), head, end)
            end.leave_if_stack_is_deep(head)
        end.release_in_time()
        if self._work:
            cost = self._work.A_ROUND + self._flow.loop_ends[head] - head
            end.suite.add(f"budget.work.left -= {cost}")
            end.leave_if("budget.work.left < 0", head)
        elif self._deadline is not None:
            end.leave_if(f"{end.names.constant(perf_counter)}() > budget.deadline", head)

    def _write_round(self, head: int, start: CodePath) -> _OpenLoop:
        loop = _OpenLoop(range(head, self._flow.loop_ends[head]))
        self._open.append(loop)
        if isinstance(self._flow.steps[head], steps.NextRound):
            with self._statements.round_of(head, start, head == self._root.start) as path:
                path.begin_round()
                self._walk((path, head + 1), None)
        else:
            path = start.fork("while True")
            loop.body = path.suite
            path.begin_round()
            self._walk(self._step(head, path, None), None)
        self._open.pop()
        return loop

    def _after_exits(
        self, exits: dict[int, list[CodePath]], entry: CodePath, stop: int | None
    ) -> Progress:
        way = entry.names.fresh("way")
        arms: dict[int, CodePath] = {}
        for position, paths in exits.items():
            several = len(exits) > 1
            header = f"{'elif' if arms else 'if'} {way} == {position}"
            arms[position] = merge(paths, entry.suite.open(header) if several else entry.suite)
            for path in paths:
                if several:
                    path.suite.add(f"{way} = {position}")
                path.suite.add("break")
        if len(arms) > 1:
            return self._converge(arms, entry.suite, stop)
        return next(((path, position) for position, path in arms.items()), None)
