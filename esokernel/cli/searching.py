"""`esokernel find`."""

from argparse import ArgumentParser, Namespace

from esokernel.cli.errors import WrongCall
from esokernel.cli.programs import add_dialect_option, as_typed
from esokernel.cli.progress import ProgressLine
from esokernel.engine.source import Span
from esokernel.insight.cases import Case, split_case
from esokernel.insight.search import BadExample, Search, read_seconds
from esokernel.session import Session
from esokernel.views.search import progress_line, report_view


def add_options(parser: ArgumentParser) -> None:
    sample = "such as 'a b c => b c a', or 'BEFORE => AFTER' with code on both sides"
    parser.add_argument("examples", nargs="+", metavar="EXAMPLE", help=sample)
    parser.add_argument("-l", "--language", required=True, help="to write the code in")
    add_dialect_option(parser)
    parser.add_argument("--seconds", metavar="NUMBER", help="when to stop; by default, after 10")


def run(options: Namespace) -> int:
    """The status is 1 if there is no answer."""
    search, progress = _search(options), ProgressLine()
    try:
        search.run(lambda report, seconds_gone: progress.show(progress_line(report, seconds_gone)))
    finally:  # after an interrupt too
        progress.erase()
        print(report_view(search.report, "--seconds {}").text)
    return 0 if search.report.answers else 1


def _search(options: Namespace) -> Search:
    try:
        session = Session(options.language.lower(), options.dialect)
        seconds = None if options.seconds is None else read_seconds(options.seconds)
        return Search(session, list(map(_example, options.examples)), seconds)
    except ValueError as error:
        raise WrongCall(error) from None
    except BadExample as error:
        raise WrongCall(f"{error.message}. {error.hint}".rstrip()) from None


def _example(text: str) -> Case:
    try:
        return Case("check", *split_case(as_typed(text)), Span(0, 0))
    except ValueError as error:
        raise ValueError(f"{text[:40]!r} {error}. Put each example in quotes.") from None
