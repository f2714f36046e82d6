"""Gillian, by ryanwebber: https://github.com/ryanwebber/gillian"""

from collections.abc import Collection, Iterator

from esokernel.engine.instructions import instruction_sets
from esokernel.engine.kinds import FLOAT
from esokernel.engine.language import Language
from esokernel.engine.machine import Machine
from esokernel.engine.values import Value
from esokernel.languages.gillian import arithmetic, control, parser, values
from esokernel.languages.gillian.primer import PRIMER


def closing_report(machine: Machine) -> Iterator[str]:
    lines: Collection[Value] = machine.stack
    if len(machine.stack) == 1 and values.type_name(machine.stack[0]) == "list":
        lines = machine.stack[0]
    if lines:
        yield from values.printed_with("\n", lines)
        yield "\n"


LANGUAGE = Language(
    name="gillian",
    title="Gillian",
    author="ryanwebber",
    primer=tuple(PRIMER.items()),
    extension=".gil",
    dialects=instruction_sets(
        [arithmetic.arithmetic, arithmetic.lists, control.stack, control.loops, control.strings]
    ),
    grammar=parser.GRAMMAR,
    parse=parser.parse,
    write=values.write,
    type_name=values.type_name,
    closing_report=closing_report,
    export=values.storable,
    is_open=parser.is_open,
    usual_value=FLOAT,
)
