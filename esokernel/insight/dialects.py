"""Whether a program's dialect matters, and how to choose one."""

from esokernel.engine.bytecode.lowering import lower
from esokernel.engine.clock import NeverWaits
from esokernel.engine.errors import EndOfInput, ProgramError
from esokernel.insight.job import Job
from esokernel.session import Console, Session

SECONDS_A_TRIAL = 0.5


def how_to_switch(option: str) -> str:
    """What follows the notes on dialects. `option` is the magic or the flag that chooses one."""
    verb, place = ("put", " at the top of this cell") if option.startswith("%") else ("add", "")
    return (
        "You need not switch: esokernel follows the language's manual. Only for code that was "
        f"written for its author's own interpreter, {verb} {option} original{place}. "
        f"{option} manual hides these notes."
    )


def may_depend_on_dialect(session: Session, code: str, is_file: bool = True) -> bool:
    """Judged by the text alone. The lines of a file may run apart. Raises ProgramError."""
    language = session.language
    programs = session.read(code, is_file=is_file).programs
    steps = (step for _, block in programs for step in lower(block))
    used = [step.instruction for step in steps if step.instruction]
    has_lines = len([line for line in code.split("\n") if line.strip()]) > 1
    # Where a dialect only forgives more, a program that runs in the strict one runs in both.
    return bool(language.program_a_line and is_file and has_lines) or any(
        it.differs or it.drops_mismatch or it.runs for it in used
    )


def depends_on_dialect(session: Session, code: str, is_file: bool = True) -> bool:
    """As above, but not if a short trial shows that all dialects print the same."""
    if not may_depend_on_dialect(session, code, is_file):
        return False
    outputs = {_output(session, code, dialect, is_file) for dialect in session.language.dialects}
    return None in outputs or len(outputs) > 1


class _NoClock(NeverWaits):
    def now(self) -> float:
        raise ProgramError("depends on the time")


def _output(session: Session, code: str, dialect: str, is_file: bool) -> int | None:
    """A hash of what it prints. None if it fails, takes long, or depends on more than its text."""
    scratch, digest = session.fresh(), 0

    def write(text: str) -> None:
        nonlocal digest
        digest = hash((digest, text))

    def ask(prompt: str) -> str:
        raise EndOfInput("depends on its input")

    console = Console(write, ask, clock=_NoClock())
    try:
        with scratch.speaking(dialect):
            job = Job(scratch, code, console, whole_program=True, is_file=is_file)
            job._replace(seconds=SECONDS_A_TRIAL).run()
    except ProgramError:
        return None
    return digest
