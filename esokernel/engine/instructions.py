"""The one definition of an instruction, from which running, compiling and all help derive."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeAlias, TypedDict, TypeVar, Unpack

# Languages import the forms from here too.
from esokernel.engine.forms import OPERAND_NAMES as OPERAND_NAMES
from esokernel.engine.forms import TRUTH as TRUTH
from esokernel.engine.forms import Form as Form
from esokernel.engine.forms import condition as condition
from esokernel.engine.forms import printing as printing
from esokernel.engine.forms import printing_a_line as printing_a_line
from esokernel.engine.forms import reading_a_line as reading_a_line
from esokernel.engine.kinds import Kind
from esokernel.engine.record import Record
from esokernel.engine.values import Value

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


class Subprogram(NamedTuple):
    """Text for the evaluator to run as code. `wrap` puts its nodes into others, such as a loop."""

    text: str
    wrap: Callable[[Sequence[Any]], Sequence[Any]] | None = None
    fresh_stack: bool = False


def _has_access(*any_of: Access) -> "cached_property[bool]":
    return cached_property(lambda instruction: instruction.access in any_of)


# An instruction's fields come in groups, by who reads them. tools/generate.py puts the text below
# each option into docs/adding-a-language.md.


class Description(Record):
    """For people: help, completion, the keyboard and the reference pages."""

    glyph: str
    name: str
    effect: str
    help: str
    example: Example
    group: str
    style: Style
    tail: str = ""
    """What is written after the glyph, such as `body]`."""


class Meaning(Record):
    """For the evaluator: what the instruction does."""

    function: Callable[..., Any]
    operands: int
    results: int
    access: Access = "pure"
    """What the function is given, and may touch."""
    keeps: bool = False
    """The operands are read, and not popped."""
    reads: Source | None = None
    """Its operand is not from the stack, but a loop's `element` or `index`, or a `variable`."""
    stores: bool = False
    """The result goes to the variable that the call's argument names."""
    padding: Value = None
    """Stands in for operands that the stack lacks."""
    skips_if_short: bool = False
    """It does nothing if the stack lacks operands."""
    drops_mismatch: bool = False
    """If it raises `TypeMismatch`, its operands are dropped and the program goes on."""
    runs: Callable[[str], Subprogram] | None = None
    """For one that runs the string on top as code: gives the `Subprogram` that it would return."""

    is_pure = _has_access("pure")
    is_shuffle = _has_access("shuffle")
    rearranges = _has_access("rearrange")
    is_effect = _has_access("effect")
    edits_stack = _has_access("stack")
    is_control = _has_access("control")
    only_moves_values = _has_access("shuffle", "rearrange")
    takes_machine = _has_access("effect", "stack", "control")
    # `operands` and `results` tell all that it does to the stack.
    has_fixed_arity = _has_access("pure", "shuffle", "effect")


class Promises(Record):
    """For the trace, the search, probes and golf, which must know what it leaves alone."""

    reach: int | Callable[[Value], int] | None = 0
    """How many values below its operands it may read or change: a number, a function of the top
    operand, or None for all. None is the default for `rearrange` and `stack`."""
    rotates: int = 0
    """All that it does is `stack.rotate` by this much."""
    side_effects: bool = False
    """It prints, reads, waits, halts, or uses the clock, a variable or an array, so `%find` leaves
    it out. Unless you say, `effect` and `control` have them, as has any whose example shows one."""
    sees_source: bool = False
    """It reads the program's text, so that even a space matters."""

    def reach_under(self, operands: Sequence[Value]) -> int | None:
        """How far below these operands it works. None is all the way."""
        return self.reach(operands[-1]) if callable(self.reach) else self.reach


class CompilerHints(Record):
    """For the compiler. They change how fast it runs, and must change nothing else."""

    fast: Sequence[Form] = ()
    """Forms: Python expressions to use for some kinds of operand, in the place of a call."""
    special_case: "SpecialCase | None" = None
    """For `stack` access: given the top of a stack, it may give a pure instruction for stacks like
    that, which raises `OtherCase` on any other."""


class DialectHints(Record):
    """For the notes on dialects, about an instruction that `original` replaces."""

    differs: bool = False  # set by `instruction_sets`
    agrees: Callable[..., bool] | None = None
    """A quick test, called as the function is, that passes only operands on which the dialects
    agree, and most of those. It spares a dry run, and a note on results too large for one."""
    agrees_on: tuple[Kind, ...] = ()
    """Kinds of operand that always pass that test."""


class Instruction(Description, Meaning, Promises, CompilerHints, DialectHints):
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

    def __repr__(self) -> str:
        return f"<instruction {self.label}>"


SpecialCase: TypeAlias = Callable[[Instruction, list[Value]], Instruction | None]


class OtherCase(Exception):
    """A special case has met operands that it is not for."""


class Options(TypedDict, total=False):
    """The fields that a definition may set."""

    access: Access
    fast: Sequence[Form]
    tail: str
    keeps: bool
    reads: Source
    stores: bool
    reach: int | Callable[[Value], int]
    rotates: int
    padding: Value
    skips_if_short: bool
    drops_mismatch: bool
    agrees: Callable[..., bool]
    agrees_on: tuple[Kind, ...]
    runs: Callable[[str], Subprogram]
    sees_source: bool
    special_case: SpecialCase
    side_effects: bool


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
            instruction = Instruction(
                glyph=glyph, name=name, effect=effect, example=Example(*example),
                help=help or " ".join((function.__doc__ or "").split()),
                group=self.title, style=self.style,
                function=function, operands=before, results=after, **settings,
            )  # fmt: skip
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
