"""Where a value of a trace came from: in words for the player, and as a tree for a terminal."""

from collections.abc import Callable, Iterator

from esokernel.engine.errors import counted
from esokernel.engine.origins.tracker import ROOM, Origin, Taken
from esokernel.engine.source import clipped, place_in, printable
from esokernel.insight.summary import Abridged
from esokernel.insight.trace import Trace
from esokernel.insight.trace.following import OriginSearch, clue_to
from esokernel.views.markup import text_table

MOST_LEVELS = 4  # under the value that was asked about
MOST_LINES = 24
LONGEST_NAME = 30


def value_text(trace: Trace, taken: Taken) -> str:
    if isinstance(taken.value, Abridged):
        return clipped(taken.value.text, ROOM)
    return taken.text(trace.language)


def progress_text(trace: Trace, taken: Taken, number: int) -> str:
    return f"Looking for the origin of {value_text(trace, taken)}: back at step {number:,}."


def tree_rows(
    trace: Trace, number: int, show_progress: Callable[[str], None]
) -> Iterator[list[str]]:
    """For the top value after a step, each row as soon as it is found."""
    pending = [(clue_to(trace, number, 1), "", "", 0)]
    shown: set[int] = set()
    for lines in range(MOST_LINES):
        if not pending:
            return
        clue, branch, trunk, level = pending.pop()
        search = OriginSearch(trace, clue)
        for reached in search:
            show_progress(progress_text(trace, clue.taken, reached))
        row = [branch + value_text(trace, clue.taken), *_maker(trace, search)]
        origin, took = search.origin, search.took
        if origin and took and origin.number in shown:
            row.append("as above")
        elif (
            origin and took and (level == MOST_LEVELS or lines + len(pending + took) >= MOST_LINES)
        ):
            row.append("…")
        else:
            shown.add(origin.number if origin else 0)
            row.append(
                f"the last {len(took)} of {_all_taken(origin)}" if origin and origin.more else ""
            )
            for index, each in enumerate(reversed(took)):
                fork, stem = ("├ ", "│ ") if index else ("└ ", "  ")
                pending.append((each, trunk + fork, trunk + stem, level + 1))
        yield row


def _all_taken(origin: Origin) -> str:
    return counted(len(origin.took) + origin.more, "value")


def _maker(trace: Trace, search: OriginSearch) -> list[str]:
    """The instruction's name, its place and its step."""
    if not (origin := search.origin):
        return [f"from {search.older}" if search.older else "not known", "", ""]
    instruction = origin.step.instruction
    name = instruction.name if instruction else "literal"
    name = "input: " * origin.reads_input + name
    if origin.string is not None:
        name += f", in {printable(trace.language.show(origin.string, LONGEST_NAME // 2))}"
    place = place_in(trace.source, origin.site.start)
    return [name, place, f"step {origin.number:,}"]


def tree_text(number: int, rows: list[list[str]]) -> str:
    return "\n".join([f"Where the top value after step {number:,} came from:", *text_table(rows)])
