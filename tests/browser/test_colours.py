import pytest


@pytest.mark.slow
def test_magics_keep_their_colour_below_a_comment(jupyter):
    jupyter.new_notebook("staxromana", "%undo\n`a\n%stack\nb`\n\n%reset\n`c` %help\nI\n%replay")
    lines = jupyter.editor(0).locator(".cm-line")
    lines.first.locator("span").first.wait_for()
    magic, comment, inside, _, _, below, beside, _, after_code = lines.evaluate_all(
        "(lines) => lines.map((line) => line.lastElementChild?.className)"
    )
    assert magic == below == beside and comment == inside and magic not in (comment, after_code)
