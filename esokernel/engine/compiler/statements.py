"""Translates each kind of step that does not jump, and the rounds of a loop over a sequence."""

from collections.abc import Iterator
from contextlib import contextmanager

from esokernel.engine import steps
from esokernel.engine.applying import Apply
from esokernel.engine.compiler.feedback import Feedback
from esokernel.engine.compiler.operations import Operations
from esokernel.engine.compiler.path import OpenProbe, Path, PathEnds, Symbol
from esokernel.engine.divergence import Comparison
from esokernel.engine.kinds import ANY, COUNTER, RANGE, Kind


class Statements(Operations):
    def __init__(
        self, feedback: Feedback, usual_value: Kind, guesses: bool, comparison: Comparison | None
    ) -> None:
        super().__init__(feedback, usual_value, guesses, comparison)
        self.element_kinds: dict[int, Kind] = {}  # by the position of each loop's head
        self._gathering: list[str] = []

    def translate(self, step: steps.Step, position: int, path: Path) -> None:
        if isinstance(step, steps.PushValue):
            path.slots.append(path.constant(step.value))
        elif isinstance(step, Apply):
            self.apply(step, position, path)
        elif isinstance(step, steps.Control):
            path.leave(position)
            raise PathEnds
        elif isinstance(step, steps.BeginProbe):
            path.evaluate_slots()
            path.probes.append(OpenProbe(step.reach, list(path.slots)))
        elif isinstance(step, steps.EndProbe):
            self._end_probe(step, position, path)
        elif isinstance(step, steps.BeginLoop):
            self._begin_loop(step, position, path)
        elif isinstance(step, steps.GatherOne):
            (value,) = self.call(step, position, path, 1)
            path.suite.add(f"{self._gathering[-1]}.append({value.code})")
        elif isinstance(step, steps.GatherAll):
            self._gather_all(step, position, path)
        elif isinstance(step, steps.EndLoop) and step.gathers:
            self.run_on_machine(step, position, path)
        elif isinstance(step, steps.EndLoop):
            path.suite.add("loops.pop()")

    def test(self, step: steps.Test, position: int, path: Path) -> Symbol:
        return self.call(step, position, path, 1)[0]

    def _end_probe(self, step: steps.EndProbe, position: int, path: Path) -> None:
        if not path.probes:
            self.run_on_machine(step, position, path)
            return
        path.load(1, position)
        path.slots = [*path.probes.pop().saved, path.slots[-1]]

    def _begin_loop(self, step: steps.BeginLoop, position: int, path: Path) -> None:
        (items,) = self.call(step, position, path, 1)
        self.element_kinds[position + 1] = COUNTER if items.kind == RANGE else ANY
        if step.isolated:
            path.spill()
        begin = f"machine.begin_loop({items.code}, {step.gathers}, {step.isolated})"
        path.attempt(begin, position, repeatable=False)
        if step.isolated:
            path.suite.add("stack = machine.stack")
            path.whole_stack = True

    def _gather_all(self, step: steps.GatherAll, position: int, path: Path) -> None:
        # With one value a round, the size was checked when the loop began.
        if path.whole_stack and len(path.slots) <= 1:
            for symbol in path.slots:
                path.suite.add(f"{self._gathering[-1]}.append({symbol.code})")
            path.slots = []
        else:
            self.run_on_machine(step, position, path)
            path.whole_stack = True

    @contextmanager
    def round_of(
        self,
        opening: steps.BeginLoop,
        first: steps.NextRound,
        head: int,
        start: Path,
        indexed: bool,
    ) -> Iterator[Path]:
        """Open a `for` statement over the machine's innermost loop, and give the path inside it."""
        names = start.names
        loop, gathered, element, index = map(names.fresh, ("loop", "gathered", "v", "v"))
        start.suite.add(f"{loop} = loops[-1]")
        if opening.gathers:
            start.suite.add(f"{gathered} = {loop}.gathered")
        if indexed:
            path = start.fork(
                f"for {index}, {element} in enumerate({loop}.items, {loop}.index + 1)"
            )
            path.cells[f"{loop}.index"] = Symbol(index, COUNTER)
        else:
            path = start.fork(f"for {element} in {loop}.items")
        symbol = path.cells[f"{loop}.element"] = Symbol(element, self.element_kinds[head])
        if first.pushes:
            path.slots.append(symbol)
        outer_names = self.loop_names
        self.loop_names = outer_names if opening.isolated else [*outer_names, loop]
        self._gathering.append(gathered)
        yield path
        self._gathering.pop()
        self.loop_names = outer_names
