"""Milky Way, by zachgates: https://github.com/zachgates/Milky-Way"""

from collections.abc import Iterator

from esokernel.engine.instructions import InstructionSet, instruction_sets
from esokernel.engine.kinds import integers
from esokernel.engine.language import Language
from esokernel.engine.machine import Machine
from esokernel.languages.milkyway import (
    arithmetic,
    control,
    functions,
    parser,
    sequences,
    stack,
    values,
)
from esokernel.languages.milkyway.primer import PRIMER

_SKIPPED_WHEN_SHORT = "+-*/\\hmnx"


def closing_report(machine: Machine) -> Iterator[str]:
    if not machine.printed:
        if machine.stack:
            yield from values.literal_form(machine.stack[0])
        yield "\n"


def _forgiving(instructions: InstructionSet) -> InstructionSet:
    """The author's interpreter goes on where the manual's dialect reports a mistake."""
    return {
        glyph: instruction._replace(
            drops_mismatch=not instruction.is_effect or glyph == "O",
            skips_if_short=glyph in _SKIPPED_WHEN_SHORT,
        )
        for glyph, instruction in instructions.items()
    }


_DIALECTS = instruction_sets(
    [
        stack.stack,
        arithmetic.arithmetic,
        arithmetic.logic,
        functions.functions,
        functions.constants,
        sequences.sequences,
        sequences.conversions,
        control.statements,
        control.io,
    ]
)

LANGUAGE = Language(
    name="milkyway",
    title="Milky Way",
    author="zachgates",
    primer=tuple(PRIMER.items()),
    extension=".mwg",
    dialects={"manual": _DIALECTS["manual"], "original": _forgiving(_DIALECTS["original"])},
    grammar=parser.GRAMMAR,
    parse=parser.parse,
    write=values.literal_form,
    type_name=values.type_name,
    initial_stack=("", 0),
    closing_report=closing_report,
    hint=parser.hint,
    program_a_line=("original",),
    escaped_newlines=("original",),
    # Python compares integers below 2**30 fastest, which makes the guard for this guess cheap.
    usual_value=integers(0, 2**30 - 1),
)
