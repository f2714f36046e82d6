"""A table stays with its cell, wherever the cell goes."""

from time import sleep

import pytest
from playwright.sync_api import expect


@pytest.mark.parametrize(
    ("before", "after", "place"),
    [
        (["cut-cell", "paste-cell-above"], [], 0),
        (["copy-cell", "paste-cell-below"], [], 1),
        (["delete-cell"], ["undo-cell-action"], 0),
        (["move-cell-down", "move-cell-up"], [], 0),
    ],
)
@pytest.mark.slow
def test_a_cell_keeps_the_table_that_it_showed(jupyter, before, after, place):
    jupyter.new_notebook("staxromana", "%reset\nX V", "%reset\nXV")
    expect(jupyter.run(0).get_by_role("button", name="Undo")).to_be_visible()
    for command in before:
        jupyter.command(f"notebook:{command}")
    expect(jupyter.run(-1).get_by_role("button", name="Undo")).to_be_visible()
    for command in after:
        jupyter.command(f"notebook:{command}")
    expect(jupyter.values(-1)).to_have_text(["XV"])
    expect(jupyter.values(place)).to_have_text(["V", "X"])


def test_run_all_logs_no_error(jupyter):
    jupyter.new_notebook("staxromana", *["I", "%trace I+"] * 6, "X")
    jupyter.errors.clear()
    # Views then wait for their code, and are removed before they are whole.
    jupyter.page.route("**/@jupyter-widgets/**", lambda route: (sleep(0.2), route.continue_()))
    jupyter.command("notebook:run-all-cells")
    expect(jupyter.cell(12).get_by_role("button", name="Undo")).to_be_visible()
    expect(jupyter.values(2)).to_have_text(["I", "II"])
    expect(jupyter.page.get_by_role("button", name="Undo", exact=True)).to_have_count(1)
    assert [text for text in jupyter.errors if "widget" in text.lower()] == []
