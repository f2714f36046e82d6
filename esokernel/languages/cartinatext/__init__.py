"""CartinaText, by andrewSmellz: https://github.com/andrewSmellz/CartinaText"""

from functools import partial

from esokernel.engine.instructions import instruction_sets
from esokernel.engine.language import Language
from esokernel.languages.cartinatext import arithmetic, commands, names, parser, values
from esokernel.languages.cartinatext.primer import PRIMER

_DIALECTS = instruction_sets(
    [
        commands.stack,
        arithmetic.arithmetic,
        arithmetic.comparison,
        commands.io,
        commands.control,
        names.variables,
        names.arrays,
    ]
)

LANGUAGE = Language(
    name="cartinatext",
    title="CartinaText",
    author="andrewSmellz",
    primer=tuple(PRIMER.items()),
    extension=".ct",
    dialects=_DIALECTS,
    grammar=parser.GRAMMAR,
    parse=parser.parse,
    write=values.write,
    type_name=values.type_name,
    export=values.plain,
    complete=partial(parser.complete, commands=_DIALECTS["manual"]),
    usual_value=values.NUMBER,
    interchangeable=values.alike,
    number_code="push {}".format,
)
