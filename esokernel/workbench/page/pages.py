"""The pages that are open on one kernel, and what each asks of it."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, Protocol

from esokernel.insight.preview.cursor import WIDTH, Preview
from esokernel.insight.summary import state_line
from esokernel.running import Console
from esokernel.workbench.assistance import preview_on
from esokernel.workbench.bench import Workbench
from esokernel.workbench.cell import Cell, Interrupted, Occasion, UsageError
from esokernel.workbench.output import BatchedOutput
from esokernel.workbench.page.buttons import Buttons
from esokernel.workbench.page.kept import StateKey
from esokernel.workbench.page.rule import Page, Start
from esokernel.workbench.page.runner import SILENT, GaveUp, Interruptible, RunCell, Runner, Stopped
from esokernel.workbench.showing import Output, outputs_of, stream

PAGES_KEPT = 8  # each reload, and each tab, is a page
SECONDS_FOR_THE_LINE = 0.02


class ShowAbove(Protocol):
    """Runs a cell other than the one that was asked for, and sends its output to its own place."""

    def __call__(self, cell_id: str, run: Callable[[Console], Cell], /) -> Cell: ...


class Pages:
    def __init__(self, bench: Workbench, interruptible: Interruptible) -> None:
        self._bench = bench
        self._runner = Runner(bench, interruptible)
        self._pages: dict[str, Page] = {}
        self._switched: set[str] = set()  # cells whose %replay has had its say

    @property
    def _is_off(self) -> bool:
        return self._bench.settings.replays is False

    def report(self, request: Mapping[str, Any]) -> dict[str, Any]:
        """Take in what has changed on a page. Given `seconds`, also check and follow."""
        page = self._pages.pop(request["page"], None)
        if request.get("isWhole"):
            page = self._runner.new_page()
        if page is None:
            return {"isUnknown": True}
        self._pages = dict([*self._pages.items(), (request["page"], page)][-PAGES_KEPT:])
        page.update(request)
        followed: dict[str, list[Output]] = {}
        was_stopped = False
        if (seconds := request.get("seconds")) and not self._is_off:
            try:
                with self._runner.within(seconds):
                    self._settle(page, request.get("follow", ()), followed)
            except Stopped:
                was_stopped = True
        marks = None if self._is_off else page.out_of_date()
        return {"outOfDate": marks, "followed": followed, "wasStopped": was_stopped}

    def _settle(self, page: Page, ran: list[str], followed: dict[str, list[Output]]) -> None:
        """Follow below the cells that have run, and then check the saved outputs."""
        first = min((page.places[id] for id in ran if id in page.places), default=len(page.cells))
        for index in range(first + 1, len(page.cells)):
            _if_possible(partial(self._follow, page, index, followed))
        # A cell that sets the dialect or a limit holds up all below it, even past a %reset.
        _if_possible(partial(self._runner.prepare, page, len(page.cells), 0))
        beyond_reach = False
        for index, cell in enumerate(page.cells):
            beyond_reach = beyond_reach and not cell.role.starts_afresh
            if cell.saved and not (beyond_reach and cell.role.states_shown):
                beyond_reach = not _if_possible(partial(self._check, page, index))
            cell.is_checked = True

    def _follow(self, page: Page, index: int, followed: dict[str, list[Output]]) -> None:
        cell, role = page.cells[index], page.cells[index].role
        can_run = role.runs_in_view and not role.exports and isinstance(page.start_of(index), Start)
        if cell.is_edited or not can_run:
            return
        if cell.saved:
            self._check(page, index)
        if not page.is_current(index):
            printed: list[str] = []
            output = BatchedOutput(printed.append, lambda: None)
            console = Console(output.write, SILENT.ask)
            ran = self._run_in_view(page, index, Occasion.FOLLOWING, console)
            output.flush()
            followed[cell.id] = [*map(stream, printed), *outputs_of(ran)]

    def _check(self, page: Page, index: int) -> None:
        role = page.cells[index].role
        self._runner.prepare(page, index, role.states_shown)
        if role.matters and not page.outcome_at(index):
            self._runner.work_out(page, index)
        page.check_saved(index)

    def _run_in_view(self, page: Page, index: int, occasion: Occasion, console: Console) -> Cell:
        run = self._runner.unasked(occasion)
        cell, outcome = self._runner.run(page, index, self._bench.scratch(), console, run)
        self._runner.record(page, index, outcome)
        return cell

    def execute(
        self, page_id: str, cell_id: str, code: str, console: Console, run: RunCell, show: ShowAbove
    ) -> tuple[Cell, Buttons | None]:
        """Run the cell, after those above that it needs. Gives the buttons for its table too."""
        page = self._pages.get(page_id)
        if page is None or (index := page.places.get(cell_id)) is None:
            error = UsageError("the kernel had lost track of this page", hint="Run the cell again.")
            return self._bench.refused(code, error), None
        page.edit(index, code)
        try:
            if (switch := self._switch_above(page, index)) is not None:
                self._switch_off(page, switch, show)
            if not self._governs(page, index):
                as_ever = partial(run, self._bench, code, console)
                return self._run_on_newest(page, index, as_ever), None
            depth = page.cells[index].role.states_shown
            self._runner.prepare(page, index, depth, partial(self._catch_up, page, show))
        except GaveUp as cause:
            page.show(index, None)
            kind = Interrupted if isinstance(cause, Stopped) else UsageError
            return self._bench.refused(code, kind(f"this cell did not run: {cause}")), None
        return self._run_asked(page, index, console, run), Buttons(self._runner, page, cell_id)

    def _catch_up(self, page: Page, show: ShowAbove, index: int) -> None:
        run = partial(self._run_in_view, page, index, Occasion.CATCHING_UP)
        if isinstance(show(page.cells[index].id, run).result.error, Interrupted):
            raise Stopped("the cells above were stopped")

    def _run_asked(self, page: Page, index: int, console: Console, run: RunCell) -> Cell:
        """The kernel's session then stands below this cell, if that has to do with the stack."""
        bench, session, role = self._bench, self._bench.session, page.cells[index].role
        setup, state, history = bench.setup, session.state, session.history
        try:
            cell, outcome = self._runner.run(page, index, bench, console, run)
        finally:
            left_setup = bench.setup
            bench.setup, session.state, session.history = setup, state, history
        if cell.replaces_its_text:
            page.edit(index, cell.source)
            outcome = outcome._replace(start=outcome.start._replace(source=cell.source))
        self._runner.record(page, index, outcome)
        if role.replays is not None:
            self._switched.add(page.cells[index].id)
        if role.matters and not cell.result.error:
            bench.setup = left_setup
            if role.has_table or role.moves:
                self._runner.resume_after(page, index)
        return cell

    def _governs(self, page: Page, index: int) -> bool:
        switch = page.cells[index].role.replays
        return not self._is_off if switch is None else switch

    def _switch_above(self, page: Page, index: int) -> int | None:
        """A %replay off above that has yet to run, as in a notebook that was opened again."""
        places = (page.places.get(id, index + 1) for id in page.switches)
        switches = [at for at in places if at <= index and page.cells[at].role.replays is not None]
        if self._is_off or not switches or (last := max(switches)) == index:
            return None
        cell = page.cells[last]
        return None if cell.role.replays or cell.id in self._switched else last

    def _switch_off(self, page: Page, index: int, show: ShowAbove) -> None:
        cell, run = page.cells[index], self._runner.unasked(Occasion.CATCHING_UP)
        shown = partial(show, cell.id, partial(run, self._bench, cell.source))
        if isinstance(self._run_on_newest(page, index, shown).result.error, Interrupted):
            raise Stopped("the cells above were stopped")

    def _run_on_newest(self, page: Page, index: int, run: Callable[[], Cell]) -> Cell:
        """As where there is no page. The rule cannot vouch for the output."""
        cell = run()
        self._switched.add(page.cells[index].id)
        self._runner.ran.pop(page.cells[index].id, None)
        page.show(index, None)
        return cell

    def preview(self, page_id: str, cell_id: str | None, source: str, cursor: int) -> Preview:
        """The stack at the cursor, from where the cell starts."""
        page = self._pages.get(page_id)
        index = page.places.get(cell_id or "") if page else None
        if page is None or index is None:
            return preview_on(self._bench, None, source, cursor)
        if not self._governs(page, index) or self._switch_above(page, index) is not None:
            return preview_on(self._bench, None, source, cursor)
        role, bench = page.cells[index].role, self._bench.scratch()
        table = None if source[cursor:].strip() else self._table_as_a_line(page, index)
        try:
            with self._runner.within(SECONDS_FOR_THE_LINE):
                depth = 0 if role.has_cases and not role.undos else role.depth
                self._runner.place(bench, self._runner.prepare(page, index, depth))
        except GaveUp as cause:
            return table or Preview(remark=f"{cause}. Run this cell to go on.", kind="gave up")
        seen, shown = preview_on(bench, None, source, cursor), page.cells[index].shown
        # Only the table knows of answers and buttons, and of a run too long for a preview.
        knows_more = shown and (shown.tape or shown.amended_to or not seen.stacks)
        return table if table and knows_more else seen

    def _table_as_a_line(self, page: Page, index: int) -> Preview | None:
        cell, key, kept = page.cells[index], page.handoff_to(index + 1).state, self._runner.kept
        has_table = cell.role.runs_in_view and cell.shown and not cell.shown.has_failed
        if has_table and page.is_current(index) and isinstance(key, StateKey) and key in kept:
            return Preview([state_line(self._bench.session.language, kept[key], width=WIDTH)])
        return None


def _if_possible(task: Callable[[], object]) -> bool:
    try:
        task()
    except Stopped:
        raise
    except GaveUp:
        return False
    return True
