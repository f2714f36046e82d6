"""The one definition of an instruction, from which running, compiling and all help derive."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias, TypedDict, TypeVar, Unpack

# Languages import the forms from here too.
from esokernel.engine.forms import OPERAND_NAMES as OPERAND_NAMES
from esokernel.engine.forms import TRUTH as TRUTH
from esokernel.engine.forms import Form as Form
from esokernel.engine.forms import condition as condition
from esokernel.engine.forms import printing as printing
from esokernel.engine.forms import printing_a_line as printing_a_line
from esokernel.engine.forms import reading_a_line as reading_a_line
from esokernel.engine.kinds import Kind
from esokernel.engine.values import Value

if TYPE_CHECKING:
    from esokernel.engine.machine import Subprogram

DIALECTS = ("manual", "original")

# What a function is given before its operands, and what it may do:
#   pure       nothing. It returns its result, or a tuple of several.
#   shuffle    as pure, but it only reorders, copies or drops its operands, and never looks at them.
#   rearrange  the stack, which it reorders without looking at the values.
#   effect     the machine, for input, output and arrays. It leaves the stack alone.
#   stack      the machine, and it may do anything to the stack.
#   control    the machine. It returns HALT or a Subprogram.
Access: TypeAlias = Literal["pure", "shuffle", "rearrange", "effect", "stack", "control"]
Source: TypeAlias = Literal["element", "index", "variable", "variable or nothing"]
Style: TypeAlias = Literal["operator", "function", "stack", "control", "io"]


class Example(NamedTuple):
    code: str
    leaves: str  # the stack, bottom first, apart from values that it started with
    prints: str = ""
    input: str = ""


class Instruction(NamedTuple):
    glyph: str
    name: str
    effect: str
    help: str
    example: Example
    function: Callable[..., Any]
    group: str
    style: Style
    operands: int
    results: int
    access: Access = "pure"
    fast: Sequence[Form] = ()
    tail: str = ""
    keeps: bool = False
    reads: Source | None = None
    stores: bool = False
    reach: int | Callable[[Value], int] | None = 0
    rotates: int = 0
    padding: Value = None
    skips_if_short: bool = False
    drops_mismatch: bool = False
    differs: bool = False
    agrees: Callable[..., bool] | None = None
    agrees_on: tuple[Kind, ...] = ()
    runs: "Callable[[str], Subprogram] | None" = None
    sees_source: bool = False
    special_case: "SpecialCase | None" = None
    side_effects: bool = False

    def as_pure(
        self, function: Callable[..., Any], operands: int, results: int, *fast: Form
    ) -> "Instruction":
        return self._replace(
            access="pure", function=function, operands=operands, results=results, fast=fast
        )

    @property
    def is_pure(self) -> bool:
        return self.access == "pure"

    @property
    def is_shuffle(self) -> bool:
        return self.access == "shuffle"

    @property
    def rearranges(self) -> bool:
        return self.access == "rearrange"

    @property
    def is_effect(self) -> bool:
        return self.access == "effect"

    @property
    def edits_stack(self) -> bool:
        return self.access == "stack"

    @property
    def is_control(self) -> bool:
        return self.access == "control"

    @property
    def only_moves_values(self) -> bool:
        return self.access in ("shuffle", "rearrange")

    @property
    def takes_machine(self) -> bool:
        return self.access in ("effect", "stack", "control")

    @property
    def has_fixed_arity(self) -> bool:
        """Whether `operands` and `results` tell all that it does to the stack."""
        return self.access in ("pure", "shuffle", "effect")

    @property
    def usage(self) -> str:
        return self.glyph + self.tail

    @property
    def label(self) -> str:
        return self.glyph if self.glyph.isalpha() and self.tail else f"{self.glyph} ({self.name})"


# Takes a `stack` instruction and the top of a stack. May give a pure one, for the compiler to use
# on stacks like that. On any other, its function raises `OtherCase`.
SpecialCase: TypeAlias = Callable[[Instruction, list[Value]], Instruction | None]


class OtherCase(Exception):
    """A special case has met operands that it is not for."""


class Options(TypedDict, total=False):
    access: Access
    fast: Sequence[Form]
    tail: str  # what is written after the glyph: "{probe£body}"
    keeps: bool  # the operands are read, not popped
    reads: Source  # an operand from elsewhere than the stack
    stores: bool  # the result goes to the variable named by the argument
    reach: int | Callable[[Value], int]  # how far below its operands it works, if not all the way
    rotates: int  # all it does is `stack.rotate` by this much, which lets a trace copy less
    padding: Value  # stands in for operands that the stack lacks
    skips_if_short: bool  # does nothing if the stack lacks operands
    # For one that `original` replaces: a quick test, called as its function is, that passes most
    # operands on which the dialects agree. Results too large to compare are then taken to differ.
    agrees: Callable[..., bool]
    agrees_on: tuple[Kind, ...]  # kinds of operand that always pass it
    runs: "Callable[[str], Subprogram]"  # what it returns for a string on top of the stack
    sees_source: bool  # so that even a space in the program matters
    special_case: SpecialCase
    side_effects: bool  # it prints, reads, waits, halts, or uses the clock, a variable or an array


InstructionSet: TypeAlias = Mapping[str, Instruction]
Function = TypeVar("Function", bound=Callable[..., Any])


class Group:
    """Instructions on one subject. Calling it gives the decorator that defines one."""

    def __init__(self, title: str, style: Style) -> None:
        self.title = title
        self.style = style
        self.members: list[tuple[str, Instruction]] = []

    def __getitem__(self, glyph: str) -> Instruction:
        return next(instruction for _, instruction in self.members if instruction.glyph == glyph)

    def __call__(
        self,
        glyph: str,
        name: str,
        effect: str,
        example: tuple[str, ...],
        *,
        dialect: str = "manual",
        help: str = "",
        **options: Unpack[Options],
    ) -> Callable[[Function], Function]:
        """In `effect`, each word is one value, and a word with … is any number of them."""
        before, after = (
            sum("…" not in word for word in side.split()) for side in effect.split("--")
        )
        settings: dict[str, Any] = dict(options)
        if settings.get("access") in ("rearrange", "stack"):
            settings.setdefault("reach", None)
            after = 0
        elif settings.get("keeps"):
            after -= before
        settings.setdefault("side_effects", _may_have_side_effects(options, Example(*example)))

        def define(function: Function) -> Function:
            meaning = help or " ".join((function.__doc__ or "").split())
            described = (glyph, name, effect, meaning, Example(*example), function)
            instruction = Instruction(*described, self.title, self.style, before, after, **settings)
            self.members.append((dialect, instruction))
            return function

        return define


def _may_have_side_effects(options: Options, example: Example) -> bool:
    """For a definition that does not say."""
    if options.get("access") in ("effect", "control"):
        return "runs" not in options
    return bool(options.get("stores") or example.prints or example.input)


def instruction_sets(groups: Iterable[Group]) -> dict[str, dict[str, Instruction]]:
    """Each dialect's instructions by glyph: `original` is `manual` with some replaced."""
    members = [member for group in groups for member in group.members]
    replaced = {i.glyph: i._replace(differs=True) for dialect, i in members if dialect != "manual"}
    manual = {
        i.glyph: i._replace(differs=True) if i.glyph in replaced else i
        for dialect, i in members
        if dialect == "manual"
    }
    return {"manual": manual, "original": manual | replaced}
