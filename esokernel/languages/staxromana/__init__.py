"""StaxRomana, by lawfulstupid: https://github.com/lawfulstupid/StaxRomana"""

from collections.abc import Iterator

from esokernel.engine.instructions import instruction_sets
from esokernel.engine.language import Language
from esokernel.engine.machine import Machine
from esokernel.languages.staxromana import arithmetic, parser, stack, text
from esokernel.languages.staxromana.numerals import NUMERAL, listed, to_numeral
from esokernel.languages.staxromana.primer import PRIMER


def closing_report(machine: Machine) -> Iterator[str]:
    yield "\n"
    if machine.stack:
        yield f"Final Memory: {listed(machine.stack)}\n"


LANGUAGE = Language(
    name="staxromana",
    title="StaxRomana",
    author="lawfulstupid",
    primer=tuple(PRIMER.items()),
    extension=".sr",
    dialects=instruction_sets(
        [arithmetic.arithmetic, arithmetic.logic, stack.stack, stack.control, text.io]
    ),
    grammar=parser.GRAMMAR,
    parse=parser.parse,
    write=lambda number, room: [to_numeral(number)],
    type_name=lambda number: "numeral",
    closing_report=closing_report,
    aside=("decimal", str),
    complete=parser.complete,
    every_value=NUMERAL,
    number_code=to_numeral,
)
