"""Help on the language, its instructions and the magics."""

from esokernel.session import Session
from esokernel.views.help import MagicHelp, help_view
from esokernel.views.markup import View, plain_view
from esokernel.workbench.cell import Cell
from esokernel.workbench.magics.registry import in_order, magic, only_informs, usage_and_help

# Each group's title, by the magic that it starts with.
GROUPS = {
    "help": "To begin with",
    "test": "Checking and improving code",
    "golf": "Sharing and files",
    "dialect": "Settings",
}


@magic
def help_magic(cell: Cell, argument: str) -> None:
    """%help [WORD]: Give the language in brief, its instructions and the magics, or search them."""
    query = argument.strip()
    nothing = plain_view(f"Nothing matches {query[:40]!r}. %help alone lists everything.")
    cell.result.views.append(help_on(cell.session, query) or nothing)
    only_informs(cell)


def help_on(session: Session, query: str) -> View | None:
    """Everything, if the query is empty. None if nothing matches it."""
    magics, group = [], ""
    for name in in_order():
        group = GROUPS.get(name, group)
        magics.append(MagicHelp(group, *usage_and_help(name)))
    return help_view(session, magics, query)
