"""StaxRomana, Milky Way, CartinaText and Gillian: interpreters and Jupyter kernels."""

from esokernel.engine.errors import ProgramError
from esokernel.engine.limits import Limits
from esokernel.results import Result
from esokernel.session import Session, run
from esokernel.version import __version__ as __version__

__all__ = ["Limits", "ProgramError", "Result", "Session", "run"]


def load_ipython_extension(shell: object) -> None:
    """What `%load_ext esokernel` calls."""
    from esokernel.kernel.ipython import register_cell_magics

    register_cell_magics(shell)
