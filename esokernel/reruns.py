"""Prepares to repeat a run in silence, with the answers and the times that it was given."""

from collections.abc import Callable
from itertools import takewhile
from operator import is_

from esokernel.engine.hooks import Watcher
from esokernel.engine.input import Input
from esokernel.engine.language import Language
from esokernel.engine.limits import Budget, Limits
from esokernel.engine.origins.blame import Rerun
from esokernel.engine.tape import Cue, Playback, Tape
from esokernel.running import Console, Execution, Parsed
from esokernel.state import State

SECONDS_A_CHARACTER = 2e-6  # of source, to lower it again
SECONDS_AN_INPUT_CHARACTER = 2e-8


def older_values(language: Language, state: State, is_case: bool) -> Callable[[int], str]:
    """Gives a function that says where a value of this state came from, by its tag."""
    earlier = "the left side of the case" if is_case else "an earlier cell"
    # An earlier cell may have put the same values back. To a case, they are its start anyway.
    is_sure = is_case or state.stack is language.initial_stack
    first = "the starting stack" if is_sure else f"the starting stack or {earlier}"
    in_place = sum(takewhile(bool, map(is_, language.initial_stack, state.stack)))
    return lambda tag: first if -tag <= in_place else earlier


def rerun_of(
    code: Parsed,
    state: State,
    limits: Limits,
    input: str,
    console: Console,
    whole_program: bool,
    is_case: bool = False,
) -> Rerun:
    """Unless the console's clock is the tape of the run, one that asks or reads the time fails."""
    tape = console.clock if isinstance(console.clock, Tape) else Tape(None, console.clock)

    def run(watcher: Watcher, write: Callable[[str], object]) -> None:
        playback = Playback(tape, Cue())
        silent = console._replace(write=write, ask=console.ask and playback.ask, clock=playback)
        reader = Input([*state.unread_input, input], silent.ask, silent.interactive)
        repeat = Execution(code, reader, silent, Budget(limits), None, watcher, None, whole_program)
        repeat.starting_from(state)

    seconds = len(code.source) * SECONDS_A_CHARACTER + len(input) * SECONDS_AN_INPUT_CHARACTER
    older = older_values(code.language, state, is_case)
    return Rerun(code.language, code.source, run, older, seconds + state.seconds_to_copy())
