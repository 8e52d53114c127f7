"""The terminal during a build. It shows the progress and the output of jobs, and nothing more after Ctrl-C."""

import contextlib
import os
import signal
import sys
import threading
import time
from types import FrameType
from typing import Self

import psutil
from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from spanrisk.cli import interrupt
from spanrisk.cli.run.tracker import Status, Tracker

REFRESH_S = 0.5
PLAIN_LINE_S = 20.0


def _bar(status: Status, width: int) -> Table:
    row = Table.grid(padding=(0, 2))
    bar = ProgressBar(total=1, completed=status.share, width=max(min(width - 64, 40), 6))
    words = (f"{status.share:4.0%}", f"{status.left:<18}", status.doing)
    row.add_row(bar, *(Text(word, no_wrap=True, overflow="ellipsis") for word in words))
    return row


def _signal_jobs(number: int) -> None:
    for process in psutil.Process().children(recursive=True):
        # Windows cannot send this signal, but its Ctrl-C reaches every process.
        with contextlib.suppress(psutil.Error, ValueError):
            process.send_signal(number)


class Screen:
    """A context in which jobs write to a pipe instead of the terminal. It shows progress only if it has a tracker."""

    def __init__(self, tracker: Tracker | None) -> None:
        self.tracker, self.interrupted = tracker, False
        self._closing = threading.Event()
        self._stack = contextlib.ExitStack()

    def __enter__(self) -> Self:
        stack, encoding = self._stack, sys.stderr.encoding
        self._terminal = os.dup(2)
        stack.callback(os.close, self._terminal)
        self._stream = open(os.dup(2), "w", buffering=1, encoding=encoding, errors="backslashreplace")  # noqa: PTH123
        stack.enter_context(self._stream)
        stack.enter_context(contextlib.redirect_stderr(self._stream))
        self._console = Console(file=self._stream, force_terminal=self._stream.isatty())
        self._live = None
        if self.tracker and self._console.is_interactive:
            self._live = Live(Text(), console=self._console, auto_refresh=False, transient=True, redirect_stdout=False)
            stack.enter_context(self._live)

        reading, writing = os.pipe()
        relay = threading.Thread(target=self._relay, args=(reading, encoding), daemon=True)
        relay.start()
        # The wait is limited, because a program that a job left running would keep the pipe open.
        stack.callback(relay.join, 1)
        for descriptor in (2, 1) if self._live and os.isatty(1) else (2,):
            saved = os.dup(descriptor)
            stack.callback(os.close, saved)
            stack.callback(os.dup2, saved, descriptor)
            os.dup2(writing, descriptor)
        os.close(writing)

        if self.tracker:
            display = threading.Thread(target=self._display, args=(self.tracker,), daemon=True)
            display.start()
            stack.callback(display.join)
            stack.callback(self._closing.set)
        if threading.current_thread() is threading.main_thread() and callable(signal.getsignal(signal.SIGINT)):
            stack.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, self._interrupt))
        return self

    def __exit__(self, *error: object) -> None:
        self._stack.close()

    def say(self, line: str) -> None:
        """Print a line above the display."""
        if self._live and not self.interrupted:
            self._console.print(Text.from_ansi(line), soft_wrap=True)
        elif not self.interrupted:
            self._write(line + "\n")

    def _write(self, text: str) -> None:
        with contextlib.suppress(OSError, ValueError):  # The build must continue if the terminal is closed.
            self._stream.write(text)
            self._stream.flush()

    def _relay(self, reading: int, encoding: str) -> None:
        with os.fdopen(reading, encoding=encoding, errors="replace") as pipe:
            for line in pipe:
                self.say(line.rstrip("\n"))

    def _display(self, tracker: Tracker) -> None:
        while not self._closing.wait(REFRESH_S if self._live else PLAIN_LINE_S):
            started = time.monotonic()
            if self._live and self.interrupted:
                self._live.update(Text("Stopping the jobs. Ctrl-C again stops at once."), refresh=True)
            elif (status := tracker.status()) and self._live:
                self._live.update(_bar(status, self._console.width), refresh=True)
            elif status:
                self.say(", ".join(filter(None, [status.doing, status.left])))
            # The pause grows with the time of an update, so that a plan of 20,000 jobs does not occupy a core.
            self._closing.wait(20 * (time.monotonic() - started))

    def _interrupt(self, number: int, frame: FrameType | None) -> None:
        if self.interrupted:
            _signal_jobs(getattr(signal, "SIGKILL", signal.SIGTERM))
            show_cursor = b"\x1b[?25h" if self._live else b""
            os.write(self._terminal, show_cursor + b"\nspanrisk: interrupted\n")
            os._exit(interrupt.STATUS)
        self.interrupted = True
        if not self._live:
            interrupt.silence(self._stream.fileno())
        sys.unraisablehook = lambda unraisable: None
        _signal_jobs(signal.SIGINT)  # The signal may have been sent only to this process.
        raise KeyboardInterrupt
