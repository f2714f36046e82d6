"""Compiled loops print in batches if the output allows it, and that changes nothing else."""

import pytest

from esokernel import ProgramError, Session
from esokernel.engine.output import CAN_WAIT, LONGEST_HELD, ROUNDS_HELD
from esokernel.session import Console

COUNT_DOWN = "push 1\nsub\ndupe\npush 0\n>\neqJump l"


def events(language, code, compile_after, can_wait=lambda log: True):
    """What is written and, as None, each prompt. The last is the error."""
    log, answers = [], iter(["ab\n"] * 40)

    def write(text):
        log.append(text)
        return CAN_WAIT if can_wait(log) else None

    session = Session(language, "manual")
    session.compile_after = compile_after
    try:
        session.execute(
            code, Console(write, lambda prompt: log.append(None) or next(answers, None))
        )
    except ProgramError as error:
        log.append(f"{error.message} at {error.span}")
    return [event for event in log if event != ""]


@pytest.mark.parametrize(
    ("language", "code"),
    [
        ("milkyway", "%{900£!?{50n__¢!^}^}"),
        ("milkyway", "%{900£!0#?{7n__[[1]]300*!^}700-1;/^}"),
        ("milkyway", "%{900£!?{800b_¡_}^}"),
        ("staxromana", "I{,'X{d#I-}.}"),
        ("staxromana", "I{.LXV'@\"I}"),
        ("cartinatext", f"push 900\nl:\ntop\npush 1\npush 0\ndiv\npop\nprint a\n{COUNT_DOWN}"),
    ],
)
def test_text_keeps_its_place_among_prompts_and_errors(language, code, compiled_sources):
    def transcript(compile_after):
        return "".join(event or "?" for event in events(language, code, compile_after))

    assert transcript(5) == transcript(None)
    assert compiled_sources


def test_output_that_is_watched_gets_each_text_at_once(compiled_sources):
    printed = events("milkyway", "%{900£!^}", 5, lambda log: False)
    assert printed == [f"{n}\n" for n in range(900)] and compiled_sources


@pytest.mark.parametrize("code", ["%{3000£!^}", "%{3000£?{3n_!_}^}", "%{9£^%{300£!^}}"])
def test_batches_are_few_and_bounded(code):
    lines = [text.count("\n") for text in events("milkyway", code, 5)]
    assert len(lines) < 100 and max(lines) <= ROUNDS_HELD + 1


def test_a_long_text_does_not_wait():
    printed = events("milkyway", f'%{{900£"x"{LONGEST_HELD}*+!^}}', 5)
    assert len(printed) == 900


def test_a_prompt_may_end_the_waiting():
    printed = events("milkyway", "%{900£!?{500b_¢^_}^}", 5, lambda log: None not in log)
    assert printed[printed.index(None) + 1 :] == [f"{n}\n" for n in range(501, 900)]
    assert printed.index(None) < 50
