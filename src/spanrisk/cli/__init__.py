"""The `spanrisk` command. Each subcommand is a module with `main(arguments)`, imported only when it is called."""

import importlib
import io
import sys
from collections.abc import Sequence

from spanrisk import __version__
from spanrisk.cli import interrupt
from spanrisk.errors import InputError

__all__ = ["main"]

COMMANDS = {
    "init": "start a study of your own in a folder",
    "run": "build the study in the current folder",
    "record": "read a ground-motion file and describe it",
    "analyse": "run one bridge under one record",
    "inspect": "write a page on which to check a bridge's model",
    "export": "write a bridge and a record as an OpenSeesPy script",
    "reliability": "find the failure probability of a limit state",
    "fit": "fit fragility curves to results that you already have",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run a subcommand and return its exit status.

    If `argv` is None, the arguments come from the command line, and Ctrl-C ends the program with one message.
    """
    if argv is not None:
        return _dispatch(list(argv))
    try:
        interrupt.install_handler()
        if isinstance(sys.stdout, io.TextIOWrapper):  # A Western code page cannot print a name in Chinese.
            sys.stdout.reconfigure(errors="backslashreplace")
        status = _dispatch(sys.argv[1:])
    except BaseException as error:
        if not (interrupt.RECEIVED.is_set() or isinstance(error, KeyboardInterrupt)):
            raise
        return interrupt.STATUS
    return interrupt.STATUS if interrupt.RECEIVED.is_set() else status


def _dispatch(arguments: list[str]) -> int:
    import argparse  # This is imported late, so that the handler of Ctrl-C is installed sooner.

    parser = argparse.ArgumentParser(
        prog="spanrisk",
        usage="spanrisk COMMAND [arguments]",
        description="\n".join(f"  {name:<13}{summary}" for name, summary in COMMANDS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"spanrisk {__version__}")
    parser.add_argument("command", choices=COMMANDS, metavar="COMMAND", help="see spanrisk COMMAND --help")
    command = parser.parse_args(arguments[:1]).command
    try:
        return importlib.import_module(f"spanrisk.cli.{command}").main(arguments[1:]) or 0
    except (InputError, OSError) as error:
        print(f"spanrisk {command}: {error}", file=sys.stderr)
        return 1
