"""The search for the shortest code: for a shuffle, or for examples.

A candidate is a sequence of moves, each a literal or an instruction. The enumerator tries them in
order of weight. It stores the stacks that short prefixes leave in the frontier, and extends each
by every suffix that the goal test accepts. Values are interned, so stacks are cheap to compare.
"""

from esokernel.insight.search.findings import Answer, BadExample, Ending, Report
from esokernel.insight.search.moves import LONGEST_NUMBER
from esokernel.insight.search.searching import Search, read_seconds
from esokernel.insight.search.shuffles import SPARE_COPIES

__all__ = ["Answer", "BadExample", "Ending", "Report", "Search", "read_seconds"]
__all__ += ["LONGEST_NUMBER", "SPARE_COPIES"]
