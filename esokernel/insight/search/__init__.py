"""The search for the shortest code: for a shuffle, or for examples."""

from esokernel.insight.search.findings import Answer, BadExample, Ending, Report
from esokernel.insight.search.moves import LONGEST_NUMBER
from esokernel.insight.search.searching import Search, read_seconds
from esokernel.insight.search.shuffles import SPARE_COPIES

__all__ = ["Answer", "BadExample", "Ending", "Report", "Search", "read_seconds"]
__all__ += ["LONGEST_NUMBER", "SPARE_COPIES"]
