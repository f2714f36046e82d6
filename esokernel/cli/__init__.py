"""The command line. What only some commands need is imported by them, to keep `run` quick."""

import argparse
import atexit
import errno
import gc
import os
import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from types import ModuleType

from esokernel.cli.errors import WrongCall
from esokernel.cli.programs import add_dialect_option, prompt_hint, run_command
from esokernel.version import __version__

PROGRAM_COMMANDS = {
    "run": "run a program",
    "trace": "run a program, and list its steps",
    "explain": "lay a program out with the meaning of each instruction",
    "profile": "run a program, and count how often each instruction ran",
    "golf": "give a program's size, a shorter spelling and a post for Code Golf",
    "link": "give a link that runs a program on a site",
}
OTHER_COMMANDS = {
    "find": "search for the shortest code for a shuffle, or for examples",
    "help": "give a language in ten lines and its instructions, or search them",
    "mark": "mark notebooks against a teacher's key",
}
# Each has `add_options(parser)`, and `run(options)`, which gives the exit status.
_MODULES = {"find": "searching", "help": "helping", "mark": "marking"}
SETUP_COMMANDS = {
    "install": "register the kernels with Jupyter",
    "uninstall": "remove the kernels from Jupyter",
    "tutorials": "copy the tutorials to a folder, and open them",
    "site": "build a static web site that runs the kernels in the browser",
}
INTERRUPTED = 130


def _new_parser(name: str, description: str) -> argparse.ArgumentParser:
    """Each new option makes a formatter. Until there is help to show, any width will do."""
    any_width = partial(argparse.HelpFormatter, width=80)  # to ask the terminal imports shutil
    return argparse.ArgumentParser(name, description=description, formatter_class=any_width)


def _add_program_options(parser: argparse.ArgumentParser, command: str) -> None:
    source = parser.add_mutually_exclusive_group()
    source.add_argument("file", nargs="?", metavar="FILE", help="the program, or - for stdin")
    source.add_argument("-e", dest="code", help="the program itself")
    parser.add_argument("-l", "--language", help="by default, from the file's extension")
    parser.add_argument("-i", "--input", metavar="TEXT", help="by default, read from stdin")
    add_dialect_option(parser)
    parser.add_argument("--limit", action="append", metavar="NAME=NUMBER", help="change a limit")
    if command == "trace":
        from esokernel.cli.tracing import add_options

        add_options(parser)
    if command in ("golf", "link"):
        parser.add_argument("--site", metavar="URL", help="for links; by default, $ESOKERNEL_SITE")


def _add_site_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="FOLDER", help="a new folder, or an earlier site")
    parser.add_argument(
        "--contents", action="append", metavar="DIR", help="add the notebooks and files in DIR"
    )
    parser.add_argument("--pyodide", metavar="DIR", help="a copy of Pyodide; by default, npm's")
    parser.add_argument("--serve", action="store_true", help="go on to serve it on this machine")
    parser.add_argument("--port", type=int, help="for --serve; by default 8000, or any free one")


def _add_setup_options(parser: argparse.ArgumentParser, command: str) -> None:
    if command == "tutorials":
        parser.add_argument("folder", nargs="?", default="esokernel-tutorials", metavar="FOLDER")
        parser.add_argument("--no-open", action="store_true", help="only copy them")
        parser.epilog = "Any other --option or --option=VALUE goes to Jupyter Notebook."
        return
    place = parser.add_mutually_exclusive_group()
    place.add_argument("--user", action="store_true", help="for this user, in any environment")
    place.add_argument("--sys-prefix", action="store_true", help="in this Python's environment")
    place.add_argument("--prefix", metavar="DIR", help="in DIR/share/jupyter")


def _module_of(command: str) -> ModuleType:
    return import_module(f"esokernel.cli.{_MODULES[command]}")


def main(arguments: Sequence[str] | None = None) -> int:
    command, *rest = (sys.argv[1:] if arguments is None else arguments) or [""]
    commands = PROGRAM_COMMANDS | OTHER_COMMANDS | SETUP_COMMANDS
    if command not in commands:
        overview = argparse.ArgumentParser(prog="esokernel")
        overview.add_argument("--version", action="version", version=f"esokernel {__version__}")
        choices = overview.add_subparsers(required=True, metavar="COMMAND")
        for name, summary in commands.items():
            choices.add_parser(name, help=summary)
        overview.parse_args([command] if command else ["--help"])
    parser = _new_parser(f"esokernel {command}", commands[command])
    if command in PROGRAM_COMMANDS:
        _add_program_options(parser, command)
    elif command == "site":
        _add_site_options(parser)
    elif command in OTHER_COMMANDS:
        _module_of(command).add_options(parser)
    else:
        _add_setup_options(parser, command)
    parser.formatter_class = argparse.HelpFormatter
    return _dispatch(parser, command, rest)


def language_command() -> int:
    """`gillian` and its like: the command's own name is the language."""
    name = os.path.splitext(os.path.basename(sys.argv[0]))[0]  # noqa: PTH119, PTH122
    parser = _new_parser(name, "Run a program. With no FILE and no -e, read it from stdin.")
    others = (PROGRAM_COMMANDS | OTHER_COMMANDS).items()
    parser.epilog = "\n".join([
        "other commands:",
        *(f"  esokernel {command:9}{summary}" for command, summary in others if command != "run"),
        f"For the language itself, run: esokernel help -l {name}",
        "For setting up, run: esokernel --help",
        prompt_hint(name),
    ])  # fmt: skip
    _add_program_options(parser, "run")
    parser.set_defaults(language=name, file="-")
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    return _dispatch(parser, "run", sys.argv[1:])


def _dispatch(parser: argparse.ArgumentParser, command: str, arguments: Sequence[str]) -> int:
    atexit.register(gc.freeze)  # spares Python a last search for garbage
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        if command in SETUP_COMMANDS:
            from esokernel.cli.setup import setup_command

            return setup_command(parser, command, arguments)
        if command in OTHER_COMMANDS:
            status: int = _module_of(command).run(parser.parse_intermixed_args(arguments))
        else:
            status = run_command(command, _parsed(parser, arguments))
        sys.stdout.flush()
    except WrongCall as error:
        print(f"{parser.prog}: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return INTERRUPTED
    except OSError as error:
        # Python flushes once more as it exits, and would complain then.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        # Windows reports a closed pipe as an invalid argument.
        if error.errno in (errno.EPIPE, errno.EINVAL):
            return 0
        print(f"{parser.prog}: input or output failed: {error.strerror}", file=sys.stderr)
        return 2
    return status


def _parsed(parser: argparse.ArgumentParser, arguments: Sequence[str]) -> argparse.Namespace:
    """Before Python 3.13, argparse turns an option's value -- into an empty list."""

    def restored(value: object) -> object:
        return (list(map(restored, value)) or "--") if isinstance(value, list) else value

    options = parser.parse_args(_with_values_attached(arguments))
    return argparse.Namespace(**{name: restored(value) for name, value in vars(options).items()})


def _with_values_attached(arguments: Sequence[str]) -> list[str]:
    """Code and input may start with a dash, which argparse would take for an option."""
    attached: list[str] = []
    for argument in arguments:
        if attached and attached[-1] in ("-e", "-i", "--input") and argument.startswith("-"):
            attached[-1] += f"={argument}"
        else:
            attached.append(argument)
    return attached
