"""What a cell takes from the cells above and hands to those below, told from its magics alone."""

from typing import NamedTuple

from esokernel.engine.language import Language
from esokernel.engine.source import with_plain_newlines
from esokernel.insight.magic_lines import CASE_MAGICS, code_start, leading_magics

_LEAVE_THE_STACK = {*CASE_MAGICS, "find", "explain", "golf"}


class Role(NamedTuple):
    runs: bool = False  # code on the stack, or it queues input
    has_table: bool = False  # unless %stack is off
    undos: int = 0
    resets: bool = False
    sets_up: bool = False  # the dialect, a limit, or whether tables are shown
    has_cases: bool = False
    is_apart: bool = False  # its code, if any, is tried or passed on, and not run on the stack
    loads: bool = False
    exports: bool = False
    replays: bool | None = None  # what its %replay switches to

    @property
    def moves(self) -> bool:
        return self.runs or self.resets or self.undos > 0

    @property
    def matters(self) -> bool:
        """Whether it has anything to do with the other cells."""
        return self.has_table or self.moves or self.sets_up

    @property
    def runs_in_view(self) -> bool:
        """Whether a run for the sake of the stack makes its whole output."""
        return self.has_table and not self.is_apart

    @property
    def starts_afresh(self) -> bool:
        return self.resets and not self.undos

    @property
    def depth(self) -> int:
        """How many states its code would need: the present one, and one more for each %undo."""
        return 0 if self.starts_afresh else 1 + self.undos

    @property
    def states_used(self) -> int:
        """How many decide what it hands on."""
        return self.depth if self.runs or self.undos else 0

    @property
    def states_shown(self) -> int:
        """How many decide its output."""
        return self.depth if self.has_table else self.states_used


def role_of(source: str, language: Language) -> Role:
    source = with_plain_newlines(source)
    if not source.strip():
        return Role()
    magics = leading_magics(source, language)
    names = [magic.name for magic in magics]
    arguments = {name: argument.strip() for name, argument, _ in magics if argument.strip()}
    has_code = "load" in names or bool(source[code_start(source, language) :].strip())
    names_a_site = "link" in arguments and not has_code
    exports = "save" in names or ("link" in names and not names_a_site)
    is_watched = "trace" in names or "profile" in names
    is_apart = not _LEAVE_THE_STACK.isdisjoint(names) or (exports and not is_watched)
    informs = names_a_site or "help" in names or ("limit" in names and "limit" not in arguments)
    runs = not is_apart and (has_code or "input" in names)
    return Role(
        runs=runs,
        has_table=runs or "stack" in names or not (is_apart or informs),
        undos=names.count("undo"),
        resets="reset" in names,
        sets_up=not {"dialect", "limit", "stack"}.isdisjoint(arguments),
        has_cases=any(name in CASE_MAGICS for name in names),
        is_apart=is_apart,
        loads="load" in names,
        exports=exports,
        replays={"on": True, "off": False}.get(arguments.get("replay", "")),
    )
