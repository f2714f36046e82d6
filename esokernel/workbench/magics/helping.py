"""Help on instructions and magics."""

from esokernel.views.help import cheat_sheet, search
from esokernel.views.markup import plain_view
from esokernel.workbench.cell import Cell
from esokernel.workbench.magics.registry import described, in_order, magic, only_informs


@magic
def help_magic(cell: Cell, argument: str) -> None:
    """%help [WORD]: List the instructions and magics, or search them."""
    session, query = cell.session, argument.strip()
    instructions = search(session.instructions.values(), query)
    magics = [described(name) for name in in_order() if query.lstrip("%").lower() in name]
    title = f"{session.language.title}, in the {session.dialect} dialect"
    found = cheat_sheet(title, instructions, [] if query in session.instructions else magics)
    nothing = plain_view(f"Nothing matches {query!r}. %help alone lists everything.")
    cell.views.append(found if instructions or magics else nothing)
    only_informs(cell)
