import pytest

from tests.browser import one_program

pytestmark = pytest.mark.slow


def test_changing_a_number(visitor):
    one_program.change_a_number(visitor)


@pytest.mark.parametrize("can_suspend", [True, False])
def test_a_cell_above_prompts_in_its_own_place(visitor):
    one_program.catch_up_with_a_prompt(visitor)


def test_following_gives_way_to_the_user(visitor):
    one_program.give_way_to_the_user(visitor)
