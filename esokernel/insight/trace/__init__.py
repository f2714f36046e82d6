"""Records a run, so that any of its steps can be looked at afterwards.

A run is repeatable once its input and its clock are on tape. So the recorder keeps only
checkpoints, and a step is found again by replaying from the one before it.
"""

from esokernel.insight.trace.moments import Moment
from esokernel.insight.trace.recorder import record
from esokernel.insight.trace.timeline import Trace

__all__ = ["Moment", "Trace", "record"]
