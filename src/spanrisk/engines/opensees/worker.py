"""Run a solver in a child process.

This is needed because the memory of OpenSeesPy grows despite `wipe`, and some of its errors end the interpreter.
"""

import atexit
import contextlib
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")
CALLS_PER_PROCESS = 25
CLOSING_S = 60  # The time that a solver may take to close its files and release its licence.
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
OUTSIDE_SIGNALS = {getattr(signal, name, None) for name in ("SIGKILL", "SIGTERM", "SIGINT", "SIGHUP", "SIGXCPU")}


class SolverCrash(RuntimeError):
    """A solver ended its own process. The exit `status` is negative if a signal ended it."""

    def __init__(self, message: str, status: int = 1) -> None:
        super().__init__(message)
        self.status = status


class SolverKilled(ChildProcessError):
    """A solver's process was killed from outside, for example for lack of memory.

    `status` is the negative of the signal number.
    """

    status = 0


class Worker:
    """A child process that runs functions one at a time.

    For OpenSeesPy, the child prints nothing, uses one thread, and is replaced before its memory grows large. For a
    user's own solver, the child keeps the job's environment and standard error, and runs until it is closed.
    """

    def __init__(self, *, own_solver: bool = False) -> None:
        self.process: subprocess.Popen[bytes] | None = None
        self._own_solver = own_solver
        self._name = "the solver" if own_solver else "OpenSeesPy"
        self._calls = 0
        self._lock = threading.Lock()

    def call(self, function: Callable[..., T], *arguments: Any) -> T:
        """Call a function in the child process, and return its result.

        Raises:
            SolverCrash: If the child process ended by itself.
            SolverKilled: If the child process was killed from outside.
            RuntimeError: If the function raised an exception.
        """
        with self._lock:
            if self._calls >= CALLS_PER_PROCESS and not self._own_solver:
                self.close()
            if self.process is None:
                self.process = subprocess.Popen(
                    [sys.executable, "-P", "-c", f"import {__name__} as worker; worker.serve()"],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=None if self._own_solver else subprocess.DEVNULL,
                    env=None if self._own_solver else {**os.environ, **ONE_THREAD},
                )
            assert self.process.stdin and self.process.stdout
            self._calls += 1
            try:
                pickle.dump((function, arguments), self.process.stdin)
                self.process.stdin.flush()
                raised, result = pickle.load(self.process.stdout)
            except (EOFError, BrokenPipeError, pickle.UnpicklingError):
                status = self.process.wait()
                self.close()
                if -status in OUTSIDE_SIGNALS:
                    killed = SolverKilled(f"the process of {self._name} was killed by signal {-status}")
                    killed.status = status
                    raise killed from None
                raise SolverCrash(f"{self._name} ended its process with status {status}", status) from None
            except BaseException:  # After an interrupt, the pending result must not reach the next call.
                self.close()
                raise
        if raised:
            raise RuntimeError(f"{self._name}: {result}")
        return result

    def finish(self) -> None:
        """Let the child process exit normally, so that it closes its files."""
        if self.process is not None and self.process.stdin:
            with contextlib.suppress(BrokenPipeError, subprocess.TimeoutExpired):
                self.process.stdin.close()
                self.process.wait(CLOSING_S)
        self.close()

    def close(self) -> None:
        """Kill the child process, if there is one."""
        if self.process is not None:
            with contextlib.suppress(BrokenPipeError), self.process:
                self.process.kill()
        self.process, self._calls = None, 0


def serve() -> None:
    """Answer the calls of the parent process until it closes the pipe."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # The parent job reports Ctrl-C, so the child can end silently.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # A solver may print to both streams.
    with contextlib.suppress(EOFError, BrokenPipeError):
        while True:
            function, arguments = pickle.load(requests)
            try:
                answer = (False, function(*arguments))
            except Exception as error:
                answer = (True, f"{type(error).__name__}: {error}")
            pickle.dump(answer, answers)
            answers.flush()


WORKER = Worker()
atexit.register(WORKER.close)
