"""`esokernel help`."""

import sys
from argparse import ArgumentParser, Namespace

from esokernel.cli.errors import WrongCall
from esokernel.cli.programs import add_dialect_option, as_typed
from esokernel.languages import language_names
from esokernel.session import Session
from esokernel.workbench.magics.helping import help_on


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("words", nargs="*", metavar="WORD", help="to search for, or a glyph")
    parser.add_argument("-l", "--language", help="to give help on")
    add_dialect_option(parser)


def run(options: Namespace) -> int:
    """The status is 1 if nothing matches."""
    if not options.language:
        names = ", ".join(language_names())
        raise WrongCall(f"name a language with -l: {names}. For the commands: esokernel --help")
    try:
        session = Session(options.language.lower(), options.dialect)
    except ValueError as error:
        raise WrongCall(error) from None
    query = as_typed(" ".join(options.words)).strip()
    if not (view := help_on(session, query)):
        print(f"Nothing matches {query[:40]!r}. With no word, it lists all.", file=sys.stderr)
        return 1
    print(view.text)
    return 0
