"""Runs programs that may never end."""

from esokernel import Limits, ProgramError, Session
from esokernel.engine.errors import OutOfSteps
from esokernel.engine.hooks import StepLimit
from esokernel.session import Console

SMALL = Limits(stack=2_000, size=5_000, digits=500, calls=30, depth=20)


class TooLong(BaseException):
    pass


def ends(language, dialect, code, input="", state=None):
    session = Session(language, dialect, SMALL)
    session.state = state or session.state
    try:
        session.execute(code, Console(len), input=input, watcher=StepLimit(5_000))
    except ProgramError as error:
        return not isinstance(error, OutOfSteps)
    return True


def written_state(session):
    """As text, so that 1 differs from 1.0, and NaN equals itself."""

    def written(values):
        return ["".join(session.language.write(v, None)) for v in values if v is not None]

    stack, variables, arrays, unread = session.state
    names = {name: written([value]) for name, value in variables.items()}
    return written(stack), names, {name: written(array) for name, array in arrays.items()}, unread


def without_origins(error):
    """Its report. Whether a long run's origins are found in time depends on the machine."""
    if error:
        error.origins = []
    return str(error)
