"""Options that several commands share."""

import argparse

from esokernel.engine.instructions import DIALECTS


def add_dialect_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--dialect",
        choices=DIALECTS,
        help="follow the language's manual (the default), or its author's original interpreter",
    )
