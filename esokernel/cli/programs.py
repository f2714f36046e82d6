"""Finds the program, its language and its input, and runs it."""

import os
import sys
from argparse import ArgumentParser, Namespace
from io import BytesIO

from esokernel.cli.errors import WrongCall
from esokernel.engine.errors import ProgramError
from esokernel.engine.instructions import DIALECTS
from esokernel.engine.language import Language
from esokernel.engine.limits import Limits
from esokernel.engine.output import CAN_WAIT
from esokernel.engine.source import with_plain_newlines
from esokernel.files import UnreadableFile, decode, read_file, read_stream
from esokernel.languages import find_language, language_for_extension
from esokernel.session import Console, Session

LONGEST_LINE = 1 << 26


def add_dialect_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--dialect",
        choices=DIALECTS,
        help="follow the language's manual (the default), or its author's original interpreter",
    )


def run_command(command: str, options: Namespace) -> int:
    try:
        limits = Limits()
        for setting in options.limit or ():
            limits = limits.with_setting(*setting.partition("=")[::2])
        source = _source(options, limits)
        session = Session(_language(options), options.dialect, limits)
    except (ValueError, UnreadableFile) as cause:
        raise WrongCall(cause) from None
    asks = options.input is None and sys.stdin is not None
    write = _write_at_once if sys.stdout.isatty() else _write_to_a_file
    console = Console(write, _read_line if asks else None, asks and sys.stdin.isatty())
    lines = os.fsencode(options.input or "").splitlines(keepends=True)
    given, error = "".join(map(_decoded, lines)), None
    unescaped = ""  # input that another dialect might have read otherwise
    try:
        with session.speaking(session.stated_dialect(source)):
            if session.dialect in session.language.escaped_newlines:
                given = given.replace("\\n", "\n")
            elif command in ("run", "trace", "profile") and not session.dialect_is_chosen:
                unescaped = given
            _carry_out(command, options, session, source, console, given)
    except ProgramError as failure:
        error = failure
    finally:  # after an interrupt too: the dialect may be why a loop never ended
        if error or session.divergences or session.input_notes or "\\n" in unescaped:
            from esokernel.cli.remarks import remark_on

            sys.stdout.flush()
            remark_on(session, source, error, unescaped)
    return 1 if error else 0


def _carry_out(
    command: str, options: Namespace, session: Session, source: str, console: Console, input: str
) -> None:
    if command == "run":
        session.execute(source, console, input=input, whole_program=True)
        return
    from esokernel.cli.reports import explain, golf, link, profile
    from esokernel.cli.tracing import trace
    from esokernel.insight.job import Job

    reports = {"trace": trace, "explain": explain, "profile": profile, "golf": golf, "link": link}
    job = Job(session, source, console, input=input, whole_program=True, is_file=True)
    reports[command](job, options)


def _source(options: Namespace, limits: Limits) -> str:
    if options.code is not None:
        return with_plain_newlines(as_typed(options.code))
    if options.file is None:
        raise WrongCall("give a program: a FILE, - for stdin, or -e CODE")
    if options.file != "-":
        return read_file(options.file, limits)
    language = _language(options)  # a mistake here must not wait for the end of stdin
    if sys.stdin is None:
        raise WrongCall("there is no stdin to read a program from: give a FILE, or -e CODE")
    if sys.stdin.isatty():
        ending = "Ctrl-Z and Enter" if os.name == "nt" else "Ctrl-D"
        reading = f"Reading a {language.title} program: type it, and then {ending} on a new line."
        print(reading, prompt_hint(language.name), sep="\n", file=sys.stderr)
        typed = BytesIO(sys.stdin.buffer.read())  # a second read would wait for a second Ctrl-D
        return read_stream(typed, "stdin", limits)
    return read_stream(sys.stdin.buffer, "stdin", limits)


def prompt_hint(name: str) -> str:
    return f"For a prompt, run: jupyter console --kernel {name} (after pip install jupyter-console)"


def _language(options: Namespace) -> Language:
    if options.language:
        return find_language(options.language.lower())
    extension = os.path.splitext(options.file or "")[1]  # noqa: PTH122 - pathlib is slow to import
    if not (language := language_for_extension(extension)):
        raise WrongCall("cannot tell the language from a file extension: name it with -l")
    return language


def as_typed(argument: str) -> str:
    """Python decodes arguments by the locale, which may not be what the terminal sent."""
    return decode(os.fsencode(argument)) or argument


def _write_at_once(text: str) -> None:
    sys.stdout.write(text)
    sys.stdout.flush()


def _write_to_a_file(text: str) -> object:
    sys.stdout.write(text)
    return CAN_WAIT


def _read_line(prompt: str) -> str:
    sys.stdout.flush()
    return _decoded(sys.stdin.buffer.readline(LONGEST_LINE))


def _decoded(line: bytes) -> str:
    return line.decode("latin-1") if b"\0" in line else decode(line) or line.decode("latin-1")
