"""The handler of Ctrl-C, which ends any command with a message of one line."""

import os
import signal
import sys
import threading
from types import FrameType

STATUS = 130  # A shell reports this exit status for a program that SIGINT ended.
GRACE_S = 3.0
RECEIVED = threading.Event()


def silence(descriptor: int) -> None:
    """Discard all that is written to a file descriptor from now on."""
    with open(os.devnull, "wb") as nowhere:  # noqa: PTH123 (pathlib is slow to import, and this module must load at once)
        os.dup2(nowhere.fileno(), descriptor)


def _interrupt(number: int, frame: FrameType | None) -> None:
    # Some libraries turn a KeyboardInterrupt into another error, print it or ignore it, so all further error output is
    # discarded. The program exits without cleaning up if that takes over GRACE_S, or if Ctrl-C is pressed again.
    signal.signal(number, lambda *_: os._exit(STATUS))
    RECEIVED.set()
    try:
        os.write(2, b"\nspanrisk: interrupted\n")
    finally:
        silence(2)
    if not sys.is_finalizing():
        timer = threading.Timer(GRACE_S, os._exit, [STATUS])
        timer.daemon = True
        timer.start()
    raise KeyboardInterrupt


def install_handler() -> None:
    """Install the handler of Ctrl-C, unless the program was started with that signal ignored."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _interrupt)
