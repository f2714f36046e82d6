"""The magics, by subject. Each is one function: its docstring is its usage and then its help."""

# Importing a subject registers its magics.
from esokernel.workbench.magics import cases, helping, reports, searching, sharing, state
from esokernel.workbench.magics.registry import MAGICS, apply_magics, in_order, usage_and_help

__all__ = ["MAGICS", "apply_magics", "in_order", "usage_and_help"]
__all__ += ["cases", "helping", "reports", "searching", "sharing", "state"]
