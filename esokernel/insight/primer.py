"""A language's primer: what it says of itself, and what can be read from its definition."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

from esokernel.engine.errors import ProgramError
from esokernel.engine.instructions import Instruction
from esokernel.engine.nodes import Branch, Call, Each, Jump, While
from esokernel.engine.source import printable
from esokernel.session import Session

CODE_SPAN = re.compile(r"`` (.+?) ``|`([^`]+)`")  # as in Markdown
MOST_NAMED = 4


def primer(session: Session) -> dict[str, str]:
    """The text on each topic."""
    return dict(session.language.primer or _derived(session))


def _derived(session: Session) -> Iterator[tuple[str, str]]:
    language, instructions = session.language, list(session.instructions.values())
    zero, seven = map(language.number_code, (0, 7))
    trial = session.fresh()
    trial.dialect = session.dialect
    whole = trial.run_program(seven)
    if not whole.error:
        zero = "" if trial.run(zero).error else f", and {_code(zero)} pushes zero"
        yield "Numbers", f"{_code(seven)} pushes seven{zero}."
    kinds = {rule.kind for rules in language.grammar.states.values() for rule in rules}
    yield "Text", f"There are {'no ' * ('string' not in kinds)}string literals."
    if marks := language.grammar.comment:
        yield "Comments", _code(" ".join([marks[0], "like this", *marks[1:]]))
    elif "comment" not in kinds:
        yield "Comments", "There are none."
    values = ", ".join(_code(language.show(value)) for value in language.initial_stack)
    yield "Starting stack", f"From the bottom: {values}." if values else "Empty."
    acting = [i for i in instructions if i.side_effects]
    yield "Input", _named(i for i in acting if i.example.input) or "No example reads any."
    yield "Output", _named(i for i in acting if i.example.prints) or "No example prints."
    if not language.closing_report:
        yield "At the end", "A whole program prints nothing more."
    elif whole.stdout.strip():
        yield "At the end", f"The whole program {_code(seven)} prints {_code(whole.stdout.strip())}"
    for topic, nodes in (("If", (Branch, Jump)), ("Loops", (While, Each))):
        if named := _named(i for i in instructions if _opens(session, i, nodes)):
            yield topic, named


def _opens(session: Session, instruction: Instruction, nodes: tuple[type, ...]) -> bool:
    """Whether in its own example it is the test or the opening of such a node."""
    with suppress(ProgramError):
        calls = (n[0] for n in session.parse(instruction.example.code) if isinstance(n, nodes))
        return any(isinstance(call, Call) and call.instruction is instruction for call in calls)
    return False


def _named(instructions: Iterable[Instruction]) -> str:
    return ", ".join([f"{_code(i.usage)} ({i.name})" for i in instructions][:MOST_NAMED])


def _code(text: str) -> str:
    return f"`` {printable(text)} ``"
