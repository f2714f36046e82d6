"""A notebook is one program: each cell starts from what the cells above it leave."""

import random
import re

import pytest

from esokernel import state
from esokernel.insight.magic_lines import MAGIC_NAMES
from esokernel.insight.preview import cursor
from esokernel.workbench.page import kept, pages
from esokernel.workbench.page.facts import Facts
from esokernel.workbench.page.role import role_of
from tests.pages import AMPLE, Cell, Notebook
from tests.programs import statements
from tests.samples import SAMPLES

FOR_EVER = "1MMMMM{}"
ENDLESS = re.compile(r"[IVX][{[]|&{|#{")


@pytest.fixture(autouse=True)
def ample_time(monkeypatch, tmp_path):
    monkeypatch.setattr(pages, "SECONDS_FOR_THE_LINE", AMPLE)
    monkeypatch.setattr(cursor, "SECONDS", AMPLE)
    monkeypatch.chdir(tmp_path)


def gillian(*sources):
    return Notebook("gillian", *sources)


def test_running_twice_is_running_once():
    page = gillian("6 7", "*")
    assert page.line(0) == "[6, 7]" and page.line(1) == "[42]"
    assert page.run(0).values == page.run(0).values == ["6", "7"]
    assert page.run(1).values == page.run(1).values == ["42"]
    assert page.line(0) == "[6, 7]" and page.line(1) == "[42]"


def test_the_cells_below_follow():
    page = gillian("6 7", "*", "1+", "2+").run_all()
    page.cells.append(Cell("3+"))
    assert page.run(0, "6 8").values == ["6", "8"]
    assert [cell.values for cell in page.cells[1:4]] == [["48"], ["49"], ["51"]]
    assert page.followed == [1, 2, 3] and page.marks() == [] and page[4].outputs == []
    page.run(0, "6  8")
    assert page.followed == []


def test_an_edit_marks_what_depends_on_it_until_it_is_undone():
    page = gillian("1", "2", "%help", "%check => 5\n5", "+", "%reset\n9", "1+").run_all()
    page[1].source = "3"
    assert page.marks() == [1, 4]
    page[1].source = "2"
    assert page.marks() == []
    deleted = page.cells.pop(1)
    assert page.marks() == [3]
    page.cells.insert(0, deleted)
    assert page.marks() == [0, 1, 4]
    page.cells[:2] = page[1], page[0]
    assert page.marks() == []
    page.cells.insert(0, Cell(""))
    assert page.marks() == []
    page[0].source = "%dialect original"
    assert page.marks() == [1, 2, 3, 4, 5, 6, 7]


def test_a_reset_ends_the_reach_of_a_cell_that_also_sets_the_dialect():
    page = gillian("%dialect original\n1", "2", "%reset\n3").run_all()
    page[0].source += "0"
    assert page.marks(AMPLE) == [0, 1]


def test_cells_above_run_first_in_view_and_in_order():
    page = Notebook("milkyway", "6 7", '"hi"!^ ¢^', "1 0/", "*").run_all()
    page.restart()
    assert page.run(3).values[-1] == page.run(3).values[-1] and page.ran == [3]
    page.restart()
    page.prompts.clear()
    page.run(3)
    assert page.ran == [0, 1, 2, 3] and [cell.count for cell in page.cells] == [1, 2, 3, 4]
    assert page[1].printed == "hi\n" and len(page.prompts) == 1 and page.marks() == []
    assert page[2].error.startswith("DivisionByZero")


def test_only_what_the_stack_needs_is_run(tmp_path):
    page = gillian(
        *(FOR_EVER, "%dialect original", "%limit stack 50", "%reset\n4"),
        *("%save lost.gil\n1", f"%check => 1\n{FOR_EVER}", "%find 999s\n%find => 123456789"),
        *("%trace\n%save lost.gil\n1+", "2R"),
    )
    assert "(0 1)" in page.run(8).views[-1] and page.ran == [3, 7, 8]
    assert page[7].values == ["5"] and "Trace" in page[7].views[0]
    assert not (tmp_path / "lost.gil").exists()
    assert "50 values" in page.run(8, "99{1").error


def test_a_reset_that_fails_is_no_fresh_start():
    page = gillian("6", '%reset\n1"a"+', "1+")
    assert page.run(2).values == ["7"]


def test_an_interrupt_stops_all_and_its_cell_is_not_tried_again():
    page = gillian("1", FOR_EVER, "2", "+")
    page.interrupts = page[1]
    assert "did not run" in page.run(3).error and page.ran == [0, 1, 3]
    assert page[1].error.startswith("KeyboardInterrupt") and page.marks() == [3]
    assert page.run(3).values == ["3"] and page.ran == [2, 3]


def test_following_never_prompts_saves_or_runs_an_edit(tmp_path):
    page = Notebook("milkyway", "1", "%trace\n%save a.mwg\n2", "%reset\n5", "¢", "+").run_all()
    (tmp_path / "a.mwg").unlink()
    page.run(0, "3")
    page.run(2, "%reset\n6")
    assert page.marks() == [1, 3, 4] and len(page.prompts) == 1
    assert not (tmp_path / "a.mwg").exists()
    page[4].source = "*"
    page.run(3)
    assert page.marks() == [1, 4]


def test_what_following_does_not_reach_stays_marked():
    page = gillian("0", "MMMMM{}1", "2").run_all()
    page.run(0, "1", follow=False)
    page.follow(0, seconds=0.05)
    assert page.marks() == [1, 2] and page[2].values == ["1", "2"]


def test_saved_outputs_are_checked():
    page = Notebook("milkyway", "6 7", '"a"!^', "*", "%reset\n¢", "%reset\n1", "%help").run_all()
    page.restart()
    assert page.marks() == [3] and len(page.prompts) == 1
    page[0].source = "7 6"
    page.restart()
    assert page.marks() == [0, 1, 3]
    page[0].source, page[1].source = "6 7", '"b"!^'
    page.restart()
    assert page.marks() == [1, 3]


def test_a_reloaded_page_keeps_its_answers_and_shows_what_was_not_saved():
    page = Notebook("milkyway", "¢", "1+").run_all()
    saved = [cell.outputs for cell in page.cells]
    page.reload()
    assert page.marks() == []
    page.answers = ["9"]
    page.run(0)
    for cell, outputs in zip(page.cells, saved, strict=True):
        cell.outputs = outputs
    page.reload()
    assert page.marks() == [0, 1]


def test_the_line_says_when_the_cells_above_are_too_much(monkeypatch):
    monkeypatch.setattr(pages, "SECONDS_FOR_THE_LINE", 0.01)
    assert "the cells above take too long" in gillian(FOR_EVER, "1").line(1)
    monkeypatch.setattr(pages, "SECONDS_FOR_THE_LINE", AMPLE)
    page = Notebook("milkyway", "I¢", "1+")
    assert "a cell above needs input" in page.line(1) and page.prompts == []
    page.run(0)
    assert page.line(0) == "[7]" and page.line(1) == "[8]"


def test_the_buttons_change_what_their_cell_hands_on():
    page = gillian("1", "2", "3", "4").run_all()
    page.run(2)
    page.click(2, "Undo")
    page.click(2, "Undo")
    assert page[2].values == ["1"] and page[3].values == ["1", "4"] and page.line(2) == "[1]"
    page.click(2, "Clear")
    assert page[3].values == ["4"] and page.marks() == []
    page.run(2)
    assert page[3].values == ["1", "2", "3", "4"]
    page[0].source = "5"
    page.click(2, "Undo")
    assert page[2].values == ["1", "2", "3"]


def test_undo_reaches_past_a_reset_that_was_passed_over():
    page = gillian("1", "%reset\n2", "%undo")
    page.run(1)
    page.click(1, "Undo")
    assert page[1].values == ["1"]
    page.restart()
    assert page.run(2).values == ["1"]


@pytest.mark.parametrize("has_page", [True, False])
def test_a_reset_that_is_undone_at_once_costs_no_step(has_page):
    page = Notebook("gillian", "1", "2", "%reset\n%undo\n3", "%undo", has_page=has_page).run_all()
    assert page[2].values == ["1", "2", "3"] and page[3].values == ["1", "2"]


def test_replay_off_holds_wherever_its_cell_stands():
    page = gillian("1", "%replay off", "%replay")
    assert "Replay is on" in gillian("%replay").run(0).views[-1]
    page.run(1)
    assert page.ran == [1]
    page.run(0)
    assert page.run(0).values == ["1", "1"] and page.line(0) == "[1, 1, 1]"
    page.restart()
    assert "Replay is off" in page.run(2).views[-1] and page.ran == [1, 2]
    assert page.run(2, "%replay on").values == ["1"]
    assert page.run(0).values == page.run(0).values == ["1"]


def test_a_console_goes_on_from_the_newest_state():
    page = gillian("1", "2", "%help").run_all()
    assert page.console("3").values == ["1", "2", "3"]
    assert page.console("%undo\n%undo").values == ["1"]
    assert page.run(1).values == ["1", "2"]


def test_a_loaded_file_stays_current(tmp_path):
    (tmp_path / "six.gil").write_text("6")
    page = gillian("%load six.gil", "7*")
    assert page.run(1).values == ["42"] and page[0].source == "%load six.gil"
    assert page.run(0).source == "6" and page.marks() == []


def test_kept_states_keep_to_the_bound_and_come_back(monkeypatch):
    monkeypatch.setattr(kept, "UNDO_ITEMS", 30_000)
    page = Notebook("milkyway", "I¢", *[f";^{9_000 + n}K;" for n in range(12)])
    page[1].source = "9000K;"
    page.run_all()
    assert page.responder._pages._runner.kept.items <= 30_000
    assert page.run(3, ";y").values[-1] == "9001" and page[3].values[0] == "7"
    assert page.ran == [3] and len(page.prompts) == 1


def test_a_large_value_that_cells_share_is_counted_once():
    page = Notebook("milkyway", "900000K", *["1"] * 9).run_all()
    assert 900_000 < page.responder._pages._runner.kept.items < 901_000


@pytest.mark.parametrize("first", ["", *MAGIC_NAMES])
def test_a_role_agrees_with_what_the_magics_do(first, tmp_path):
    (tmp_path / "a.gil").write_text("1")
    arguments = {"test": ["1 => 1"], "check": ["1 => 1"], "find": ["a => a"], "input": ["x"]}
    arguments |= {"load": ["a.gil"], "save": ["b.gil"], "link": ["https://example.org/"]}
    arguments |= {"limit": ["", "stack 9"], "dialect": ["", "original"], "stack": ["", "on"]}
    lines = [f"%{name} {text}" for name in MAGIC_NAMES for text in arguments.get(name, [""])]
    bench = gillian().responder.workbench
    for head in [line for line in lines if line.split()[0] == f"%{first}"] or [""]:
        for source in (f"{head}\n{line}\n{code}" for line in lines for code in ("", "2")):
            try:
                cell = bench.rehearse(source)
            except Exception:
                continue
            role = role_of(source, bench.session.language)
            if (cell.has_code or cell.plan.runs_plainly) and not cell.plan.searches:
                runs = cell.plan.acts_on_stack and bool(cell.has_code or cell.plan.input)
                assert role.runs >= runs and role.has_table >= cell.has_table, source
                assert role.is_apart != cell.plan.acts_on_stack, source


def random_source(rng, language):
    sample = SAMPLES[language]
    plain = [sample.ten, sample.five, sample.add, sample.swap[1], sample.fails, sample.differs]
    # On another stack than it was made for, a loop that counts might never end.
    some = [text for text in statements(language, rng.randrange(10**6)) if not ENDLESS.search(text)]
    code = rng.choice([*plain, *plain, "\n".join(some), ""])
    magics = [
        *("%reset", "%reset", "%undo", "%undo", "%undo\n%undo", "%reset\n%undo", "%input 3"),
        *("%dialect original", "%dialect manual", "%limit stack 4", "%limit stack 900"),
        *("%stack off", "%stack on", "%stack", "%trace", "%profile", "%explain", "%help swap"),
        f"%check => {sample.ten}",
    ]
    return "\n".join([*rng.sample(magics, rng.choice([0, 0, 0, 0, 1, 1, 2])), code]).strip()


def without_notes(cell):
    """A note on the dialect is given once, and code that was passed over has given none."""
    lines = [line for view in cell.views for line in view.split("\n")]
    kept_lines = [line for line in lines if "dialect" not in line.partition("The dialect is")[0]]
    return cell.printed, cell.error, kept_lines


def facts_of(cell):
    """All that is compared of a saved output: its notes and its help are taken on trust."""
    tables = [view for view in cell.views if view.startswith(("Stack: ", "The stack is empty"))]
    return Facts.of("".join(tables), cell.error, cell.printed)


def act_at_random(rng, page, saved_stale):
    cells, index = page.cells, rng.randrange(len(page.cells))
    action = rng.choice(
        [*["edit", "run", "run"] * 3, "move", "insert", "delete", "interrupt", "anew"]
    )
    if action == "edit":
        cells[index].source = random_source(rng, page.language)
    elif action == "move":
        cells.insert(rng.randrange(len(cells)), cells.pop(index))
    elif action == "insert":
        cells.insert(index, Cell(random_source(rng, page.language)))
    elif action == "delete" and len(cells) > 2:
        del cells[index]
    elif action == "anew":
        # A saved report is taken on trust, so only one that is up to date is kept.
        for at in page.marks():
            if not role_of(cells[at].source, page.responder.workbench.session.language).runs:
                cells[at].outputs = []
            saved_stale.append(cells[at].outputs)
        rng.choice([page.restart, page.reload])()
    elif cells[index].source:
        page.interrupts = rng.choice(cells[: index + 1]) if action == "interrupt" else None
        page.run(index, follow=rng.random() < 0.7)


def check_at_random(language, seed, monkeypatch):
    rng = random.Random(seed)
    monkeypatch.setattr(kept, "UNDO_ITEMS", rng.choice([60, 200, 2_000_000]))
    monkeypatch.setattr(kept, "MOST_ITEMS_DIGESTED", rng.choice([0, 2_000]))
    monkeypatch.setattr(state, "UNDO_STEPS", rng.choice([2, 100]))
    page = Notebook(language, *(random_source(rng, language) for _ in range(6)))
    compared, saved_stale = 0, []
    for _ in range(25):
        act_at_random(rng, page, saved_stale)
        marks = page.marks(rng.choice([0, AMPLE]))
        fresh = Notebook(language, *(cell.source for cell in page.cells), has_page=False)
        for index, cell in enumerate(page.cells):
            is_stopped = cell.error.startswith("KeyboardInterrupt: the cell")
            if is_stopped and index not in marks:
                continue  # like any failure, it changed nothing
            if is_stopped:
                break
            expected = fresh.run(index) if cell.source else fresh[index]
            if cell.outputs and index not in marks:
                was_stale = any(cell.outputs is outputs for outputs in saved_stale)
                said = facts_of if was_stale else without_notes
                assert said(cell) == said(expected), (seed, index)
                compared += 1
    return compared


@pytest.mark.parametrize(
    "seeds", [range(4), pytest.param(range(4, 60), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_every_output_is_that_of_a_fresh_run_or_is_marked(language, seeds, monkeypatch):
    assert sum(check_at_random(language, seed, monkeypatch) for seed in seeds) > 10 * len(seeds)
