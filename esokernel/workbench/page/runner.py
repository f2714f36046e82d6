"""Runs a page's cells from where the rule says that they start, and records their outcomes."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from itertools import chain
from time import perf_counter
from typing import TypeAlias
from uuid import uuid4

from esokernel.engine.clock import NeverWaits
from esokernel.engine.errors import OutOfTime, ProgramError
from esokernel.engine.tape import Cue, Playback, Tape
from esokernel.running import Console
from esokernel.state import History, State
from esokernel.views.stack_table import state_view
from esokernel.workbench.bench import Workbench
from esokernel.workbench.cell import Cell, Interrupted, Occasion
from esokernel.workbench.output import BatchedOutput
from esokernel.workbench.page.facts import Facts
from esokernel.workbench.page.kept import KeptStates, StateKey, key_for
from esokernel.workbench.page.rule import Advance, Outcome, Page, Pending, Start, Transition

Interruptible: TypeAlias = Callable[[], AbstractContextManager[None]]
RunCell: TypeAlias = Callable[[Workbench, str, Console], Cell]


class GaveUp(Exception):
    """The cells above could not be worked out. The text says why."""


class Stopped(GaveUp):
    """By an interrupt."""


class _WouldAsk(ProgramError):
    pass


def _never_ask(prompt: str) -> str:
    raise _WouldAsk("needs input")


SILENT = Console(len, _never_ask, clock=NeverWaits())


class Runner:
    """Only a cell that the user asked for runs on the kernel's own workbench."""

    def __init__(self, bench: Workbench, interruptible: Interruptible) -> None:
        self.bench = bench
        self.kept = KeptStates(bench.session.language)
        self.ran: dict[str, Outcome] = {}
        self._deadline: float | None = None
        self._interruptible = interruptible

    def new_page(self) -> Page:
        language, setup = self.bench.session.language, self.bench.first_setup
        return Page(language, setup, self.kept.initial, self.ran)

    @contextmanager
    def within(self, seconds: float) -> Iterator[None]:
        """Whatever runs in the block gives up after that long."""
        self._deadline = perf_counter() + seconds
        try:
            yield
        finally:
            self._deadline = None

    def record(self, page: Page, index: int, outcome: Outcome) -> None:
        """Of a run whose output the page now shows."""
        self.ran[page.cells[index].id] = outcome = outcome._replace(was_in_view=True)
        page.show(index, outcome)

    def prepare(
        self, page: Page, index: int, depth: int, run_in_view: Callable[[int], None] | None = None
    ) -> Start:
        """Run whatever above the cell it needs, so that its start is at hand. Raises GaveUp."""
        for above, in_view in page.needed_by(index, depth, run_in_view is not None):
            if run_in_view and in_view:
                run_in_view(above)
            else:
                self.work_out(page, above, page.cells[above].role.states_used)
        return self.start_at_hand(page, index, depth)

    def start_at_hand(self, page: Page, index: int, depth: int | None = None) -> Start:
        start = page.start_of(index, depth)
        assert isinstance(start, Start)
        if lost := {key for key in start.states if key not in self.kept}:
            makers = page.makers_of(index, lost, self.kept)
            uses = Counter(chain(start.states, *(outcome.start.states for outcome in makers)))
            for outcome in makers:
                self._repeat(outcome)
                for key in outcome.start.states:
                    uses[key] -= 1
                    if not uses[key]:
                        del uses[key]
                self.kept.trim(uses)
        return start

    def work_out(self, page: Page, index: int, depth: int | None = None) -> None:
        """In silence. Its start must be known. Raises GaveUp."""
        run = self.unasked(Occasion.SILENT)
        _, outcome = self.run(page, index, self.bench.scratch(), SILENT, run, depth)
        page.note_worked_out(index, outcome)

    def unasked(self, occasion: Occasion) -> RunCell:
        """A way to run that gives up where time or input runs out."""

        def run(bench: Workbench, source: str, console: Console) -> Cell:
            bench.session.deadline = self._deadline
            bench.session.is_scratch = occasion is Occasion.SILENT
            if self._deadline is not None and perf_counter() > self._deadline:
                raise GaveUp("the cells above take too long")
            cell = bench.run(source, console, interruptible=self._interruptible, occasion=occasion)
            errors = [cell.result.error, *(verdict.error for verdict in cell.result.verdicts)]
            if isinstance(cell.result.error, Interrupted) and occasion is not Occasion.CATCHING_UP:
                raise Stopped("the cells above were stopped")
            if isinstance(cell.result.error, _WouldAsk):
                raise GaveUp("a cell above needs input")
            if self._deadline is not None and any(isinstance(e, OutOfTime) for e in errors):
                raise GaveUp("the cells above take too long")
            return cell

        return run

    def run(
        self,
        page: Page,
        index: int,
        bench: Workbench,
        console: Console,
        run: RunCell,
        depth: int | None = None,
    ) -> tuple[Cell, Outcome]:
        """The cell's start must be known. Raises GaveUp."""
        if page.cells[index].role.loads and self._deadline is not None:
            raise GaveUp("a cell above has yet to load its file")
        start = self.start_at_hand(page, index, depth)
        noted = page.handoff_to(index).noted
        self.kept.trim(start.states)
        given = self.place(bench, start)
        bench.session.divergences = dict(noted)
        pieces: list[str] = []
        tape = Tape(console.ask, console.clock, whole_seconds=True)
        copy = BatchedOutput(pieces.append, lambda: None)
        taped = console.also_writing_to(copy.write)._replace(ask=tape.ask, clock=tape)
        cell = run(bench, start.source, taped)
        copy.flush()
        took_input = bool(tape.answers or tape.times)
        moves = self._moves(bench, given, start, uuid4() if took_input else start)
        self.kept.trim({*start.states, *(move.state for move in moves if move)})
        notes = {key: text for key, text in bench.session.divergences.items() if key not in noted}
        facts = _facts(cell, None if tape.answers else "".join(pieces))
        taken = tape if took_input else None
        return cell, Outcome(start, bench.setup, moves, notes, facts, False, cell.source, taken)

    def place(self, bench: Workbench, start: Start) -> list[State]:
        """Put a workbench at a start. Gives its states, the oldest first."""
        session = bench.session
        # Copies, since a move is told by identity, and one state may stand here twice.
        states = [State(*self.kept[key]) for key in reversed(start.states or [self.kept.initial])]
        bench.setup, session.state, session.history = start.setup, states[-1], History()
        for state in states[:-1]:
            session.history.push(state, 0)
        return states

    def _moves(
        self, bench: Workbench, given: list[State], start: Start, recipe: object
    ) -> tuple[Transition, ...]:
        """What the run did to the history. Its new states are kept."""
        session, places = bench.session, {id(state): place for place, state in enumerate(given)}
        states = [*session.history, session.state]
        weights = [None, *(items for _, items in session.history.entries)]
        last_given = max(places.get(id(state), 0) for state in states)
        moves: list[Transition] = [None] * (len(given) - 1 - last_given)
        for state, items in zip(states, weights, strict=True):
            if id(state) not in places:
                key = key_for(state, (recipe, len(moves)))
                self.kept.keep(key, state)
                moves.append(Advance(key, items if moves or start.states else None))
        return tuple(moves)

    def _repeat(self, outcome: Outcome) -> None:
        """Make an outcome's states again, with the answers and the times that it had."""
        bench, console = self.bench.scratch(), SILENT
        given = self.place(bench, outcome.start)
        if outcome.tape:
            playback = Playback(outcome.tape, Cue(0, 0))
            console = Console(len, playback.ask, clock=playback)
        cell = self.unasked(Occasion.SILENT)(bench, outcome.ran, console)
        if cell.result.error:
            raise GaveUp(f"a cell above could not be worked out again: {cell.result.error.message}")
        states = [*bench.session.history, bench.session.state]
        made = [state for state in states if not any(state is old for old in given)]
        for move, state in zip(filter(None, outcome.moves), made, strict=False):
            self.kept.keep(move.state, state)

    def resume_after(self, page: Page, index: int) -> None:
        """Have the kernel's own session stand below the cell, for the table and for a console."""
        session, (_, state, history, _, _) = self.bench.session, page.handoff_to(index + 1)
        assert isinstance(state, StateKey)
        session.state, session.history = self.kept[state], History()
        for key, items in reversed(history.entries):
            if isinstance(key, Pending) or key not in self.kept:
                break
            session.history.entries.appendleft((self.kept[key], items))
            session.history.items += items


def _facts(cell: Cell, printed: str | None) -> Facts:
    if cell.result.error:
        return Facts.of("", f"{cell.result.error.name}: {cell.result.error.message}", printed)
    session = cell.session
    table = state_view(session.language, session.state, cell.before).text if cell.has_table else ""
    return Facts.of(table, "", printed)
