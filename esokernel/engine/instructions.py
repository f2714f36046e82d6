"""The one definition of an instruction, from which running, compiling and all help derive."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias, TypedDict, TypeVar, Unpack

from esokernel.engine.kinds import ANY, BIT, NOTHING, Kind
from esokernel.engine.values import Elements, Value

if TYPE_CHECKING:
    from esokernel.engine.input import Parse
    from esokernel.engine.machine import Subprogram

DIALECTS = ("manual", "original")
OPERAND_NAMES = "abcdefghijklmnopqrstuvwxyz"  # in a form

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


class Form(NamedTuple):
    """A Python expression in {a} and {b} that equals the instruction, for operands of some kinds.

    `{a.truth}` is the operand as a condition. With `size` or `when`, `{a.text}` is it as `str`
    writes it, `{a.length}` the length of that, and `{a.whole}` it as an integer. `{argument}` is
    what follows the instruction's name. `machine`, its `arrays` and its `budget` are at hand.
    `{a.items}` is a sequence to read from, which may be a plain list in the place of a `List`.
    Whenever a check fails, the evaluator takes over.
    """

    takes: tuple[Kind, ...]
    code: str
    gives: Kind | Callable[..., Kind]
    within: Kind | None = None  # check that the result lies in these bounds
    divides: bool = False  # check that the last operand is not zero
    raises: bool = False  # the expression may raise
    is_condition: bool = False  # the result is 1 if the expression holds, else 0
    second: "Form | None" = None  # a second result
    when: str = ""  # check that this holds of the operands
    size: str = ""  # how many items the result has at most, for the limits
    acts: bool = False  # the code changes `machine`. It is a statement, if it gives NOTHING
    lists: Elements | None = None  # the code gives a plain list of these, in the place of a `List`
    holds: Elements | None = None  # each LIST that it takes is known to have only these
    uses: Mapping[str, object] = {}  # functions and classes, by their names in the templates


def condition(code: str, *takes: Kind) -> Form:
    return Form(takes, code, BIT, is_condition=True)


def printing(code: str, *takes: Kind, **uses: object) -> Form:
    return Form(takes, f"machine.write({code})", NOTHING, acts=True, uses=uses)


def printing_a_line(kind: Kind) -> Form:
    """Prints the operand as `str` writes it."""
    return printing('f"{{{a}}}\\n"', kind)


def reading_a_line(parse: "Parse") -> Form:
    return Form((), "machine.input.read_line({parse})", ANY, acts=True, uses={"parse": parse})


TRUTH = (condition("{a.truth}", ANY),)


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

    def as_pure(
        self, function: Callable[..., Any], operands: int, results: int, *fast: Form
    ) -> "Instruction":
        return self._replace(
            access="pure", function=function, operands=operands, results=results, fast=fast
        )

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

        def define(function: Function) -> Function:
            meaning = help or " ".join((function.__doc__ or "").split())
            described = (glyph, name, effect, meaning, Example(*example), function)
            instruction = Instruction(*described, self.title, self.style, before, after, **settings)
            self.members.append((dialect, instruction))
            return function

        return define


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
