"""The rule: what each cell of a page starts from, and which outputs are out of date.

It walks down the page with keys in the place of states. A cell whose outcome is on record, for its
present text and start, hands on what that outcome did. Any other hands on `Pending`.
"""

from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple, TypeAlias

from esokernel.engine.language import Language
from esokernel.engine.tape import Tape
from esokernel.state import History
from esokernel.workbench.bench import Setup
from esokernel.workbench.page.facts import Facts
from esokernel.workbench.page.kept import StateKey
from esokernel.workbench.page.role import Role, role_of


class Pending(NamedTuple):
    """Stands for what cannot be known until this cell, at least, has run."""

    cell: int


class Start(NamedTuple):
    """All that decides what a cell does."""

    source: str
    setup: Setup
    states: tuple[StateKey, ...]  # the present one, and then those that %undo goes back to


class Advance(NamedTuple):
    state: StateKey
    items: int | None  # that undo holds for the state before. None is all of that state.


Transition: TypeAlias = Advance | None  # None goes back one step


class Outcome(NamedTuple):
    start: Start
    setup: Setup
    moves: tuple[Transition, ...] = ()
    noted: Mapping[str, str] = {}  # notes on the dialect, which later cells do not repeat
    facts: Facts | None = None
    was_in_view: bool = False
    ran: str = ""  # the text with its files loaded, for working a dropped state out again
    tape: Tape | None = None  # if it took answers, or the time
    amended_to: StateKey | None = None  # by the buttons under its table

    @property
    def has_failed(self) -> bool:
        return bool(self.facts and self.facts.error)


class Handoff(NamedTuple):
    """What the cells so far leave."""

    setup: Setup | Pending
    state: StateKey | Pending
    history: History[StateKey | Pending]
    noted: Mapping[str, str] = {}
    first_due: int | None = None  # the first cell since the last %reset that has yet to run

    def start(self, source: str, depth: int) -> Start | Pending:
        earlier = islice(reversed(self.history.entries), max(0, depth - 1))
        states = [self.state, *(state for state, _ in earlier)][:depth]
        keys = tuple(state for state in states if isinstance(state, StateKey))
        if isinstance(self.setup, Setup) and len(keys) == len(states):
            return Start(source, self.setup, keys)
        return min(part for part in (self.setup, *states) if isinstance(part, Pending))

    def after(self, outcome: Outcome) -> "Handoff":
        state, history = self.state, self.history.copy()
        for move in outcome.moves:
            if move:
                whole = state.items if isinstance(state, StateKey) else 0
                history.push(state, whole if move.items is None else move.items)
                state = move.state
            elif history:
                state = history.pop()
        noted = {**self.noted, **outcome.noted} if outcome.noted else self.noted
        return Handoff(outcome.setup, state, history, noted, self.first_due)


@dataclass
class PageCell:
    id: str
    source: str = ""
    role: Role = field(default_factory=Role)
    shown: Outcome | None = None  # what its output came from
    worked_out: Outcome | None = None  # in silence
    # An output that came from elsewhere, such as the file. It is trusted until it has been checked.
    saved: Facts | None = None
    saved_source: str = ""
    is_checked: bool = False

    @property
    def is_edited(self) -> bool:
        """Since its output was made, as far as is known. So is a cell with none."""
        if self.saved:
            return self.source != self.saved_source
        return not self.shown or self.source != self.shown.start.source


class Page:
    """The code cells of one open notebook. `ran` has this kernel's last run of each, by id."""

    def __init__(
        self, language: Language, setup: Setup, state: StateKey, ran: Mapping[str, Outcome]
    ) -> None:
        self._language = language
        self._ran = ran
        self._handoffs = [Handoff(setup, state, History())]  # to each cell, as far as is known
        self._by_id: dict[str, PageCell] = {}  # deleted ones too, since they can come back
        self.cells: list[PageCell] = []
        self.places: dict[str, int] = {}
        self.switches: set[str] = set()  # the cells that have had a %replay on or off

    def update(self, report: Mapping[str, Any]) -> None:
        """A report has only what has changed: the order, sources by id, and outputs by id."""
        if "order" in report:
            self._reorder(report["order"])
        for id, source in report.get("sources", {}).items():
            self.edit(self.places[id], source)
        for id, output in report.get("outputs", {}).items():
            index = self.places[id]
            cell = self.cells[index]
            cell.shown, cell.saved, cell.is_checked = None, Facts.reported(output), False
            cell.saved_source = cell.source
            if output.get("isDoubted") and not cell.role.has_table:
                cell.saved = None  # it was marked, and nothing in it could clear it
            self._forget_from(index)
        if "outputs" in report:
            self._trust_reports()

    def _reorder(self, order: Sequence[str]) -> None:
        pairs = enumerate(zip(order, self.cells, strict=False))
        same = min(len(order), len(self.cells))
        self._forget_from(next((index for index, (id, cell) in pairs if id != cell.id), same))
        self.cells = [self._by_id.setdefault(id, PageCell(id)) for id in order]
        self.places = {id: index for index, id in enumerate(order)}

    def edit(self, index: int, source: str) -> None:
        cell = self.cells[index]
        if source != cell.source:
            if not cell.role.has_table:
                cell.saved = None
            cell.source, cell.role = source, role_of(source, self._language)
            if cell.role.replays is not None:
                self.switches.add(cell.id)
            self._forget_from(index)

    def show(self, index: int, outcome: Outcome | None) -> None:
        """Note where the cell's output now comes from."""
        self.cells[index].shown, self.cells[index].saved = outcome, None
        self._forget_from(index)

    def note_worked_out(self, index: int, outcome: Outcome) -> None:
        self.cells[index].worked_out = outcome
        self._forget_from(index)

    def _forget_from(self, index: int) -> None:
        del self._handoffs[index + 1 :]

    def handoff_to(self, index: int) -> Handoff:
        while len(self._handoffs) <= index:
            self._handoffs.append(self._past(len(self._handoffs) - 1))
        return self._handoffs[index]

    def _past(self, index: int) -> Handoff:
        handoff, role = self._handoffs[index], self.cells[index].role
        outcome = self.outcome_at(index, role.states_used)
        first_due = handoff.first_due
        if role.starts_afresh and not (outcome and outcome.has_failed):
            first_due = None
        if first_due is None and self.is_due(index):
            first_due = index
        if outcome:
            return handoff.after(outcome)._replace(first_due=first_due)
        start = self.start_of(index, role.states_used)
        unknown = start if isinstance(start, Pending) else Pending(index)
        if role.moves:
            handoff = handoff._replace(state=unknown, history=History())
        return handoff._replace(
            setup=unknown if role.sets_up else handoff.setup, first_due=first_due
        )

    def start_of(self, index: int, depth: int | None = None) -> Start | Pending:
        """By default, with all that the cell's output depends on."""
        cell = self.cells[index] if index < len(self.cells) else PageCell("the end")
        depth = cell.role.states_shown if depth is None else depth
        return self.handoff_to(index).start(cell.source, depth)

    def _records(self, index: int, depth: int) -> Iterator[Outcome]:
        cell, start = self.cells[index], self.start_of(index, depth)
        for outcome in filter(None, (cell.shown, self._ran.get(cell.id), cell.worked_out)):
            source, setup, states = outcome.start
            if (source, setup, states if depth else ()) == start:
                yield outcome

    def outcome_at(self, index: int, depth: int | None = None) -> Outcome | None:
        depth = self.cells[index].role.states_shown if depth is None else depth
        return next(self._records(index, depth), None)

    def is_due(self, index: int) -> bool:
        """Whether it must run, in view, before a cell that starts from what it leaves."""
        role = self.cells[index].role
        records = self._records(index, role.states_shown)
        return role.runs_in_view and not any(outcome.was_in_view for outcome in records)

    def needed_by(self, index: int, depth: int, in_view: bool) -> Iterator[tuple[int, bool]]:
        """Each cell to run first, and whether in view. Record its outcome before taking the next.

        Unless `in_view`, only what is unknown is asked for.
        """
        first_due = self.handoff_to(index).first_due if depth else None
        for above in range(index if first_due is None else first_due, index):
            role = self.cells[above].role
            if in_view and self.is_due(above):
                yield from self._unknown_to(above, role.states_shown, in_view)
                if self.is_due(above):
                    yield above, True
            elif role.moves:
                yield from self._unknown_to(above + 1, 1, in_view)
        yield from self._unknown_to(index, depth, in_view)

    def _unknown_to(self, index: int, depth: int, in_view: bool) -> Iterator[tuple[int, bool]]:
        while isinstance(unknown := self.handoff_to(index).start("", depth), Pending):
            yield unknown.cell, in_view and self.cells[unknown.cell].role.runs

    def makers_of(
        self, index: int, lost: set[StateKey], kept: Container[StateKey]
    ) -> list[Outcome]:
        """The outcomes above the cell to go through again, in order, to have those states back."""
        makers, lost = [], set(lost)
        for above in reversed(range(index)):
            if not lost:
                break
            outcome = self.outcome_at(above, self.cells[above].role.states_used)
            made = {move.state for move in outcome.moves if move} if outcome else set()
            if outcome and lost & made:
                makers.append(outcome)
                lost = lost - made | {key for key in outcome.start.states if key not in kept}
        return makers[::-1]

    def is_current(self, index: int) -> bool:
        shown = self.cells[index].shown
        if not shown or shown.start != self.start_of(index):
            return False
        return shown.amended_to in (None, self.handoff_to(index + 1).state)

    def check_saved(self, index: int) -> None:
        """Accept the cell's saved output if its outcome is known, and says the same."""
        cell, outcome = self.cells[index], self.outcome_at(index)
        if cell.saved and outcome and outcome.facts and outcome.facts.bear_out(cell.saved):
            self.show(index, outcome)

    def _trust_reports(self) -> None:
        """Help, verdicts and the like do not depend on the stack, and are not made again."""
        for index, cell in enumerate(self.cells):
            start = cell.saved and not cell.role.matters and self.start_of(index)
            if isinstance(start, Start):
                self.show(index, Outcome(start, start.setup))

    def out_of_date(self) -> list[str]:
        self._trust_reports()
        return [
            cell.id
            for index, cell in enumerate(self.cells)
            if not (self.is_current(index) or (cell.saved and not cell.is_checked))
        ]
