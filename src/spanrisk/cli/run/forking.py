"""Start each script of a build as a fork of one Python that has already imported pandas and the like.

Those imports take longer than most jobs do. Snakemake runs a script through its shell, which is a setting; the shell
given to it here (`launcher.py`) hands a script to this server, and any other command to the real shell. A job still has
a process of its own, with its own folder, environment and streams.
"""

import atexit
import contextlib
import gc
import importlib
import json
import os
import runpy
import select
import shlex
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path

PRELOADED = (
    "pandas pyarrow.parquet pyarrow.dataset scipy.stats scipy.signal snakemake.iocontainers snakemake.io "
    "matplotlib.figure matplotlib.backends.backend_agg matplotlib.backends.backend_pdf "
    "spanrisk.config spanrisk.engines spanrisk.fragility spanrisk.jobs spanrisk.outputs spanrisk.records"
)
# Libraries read these when imported, and Snakemake sets them for each job.
ONE_THREAD = {
    f"{name}_THREADS": "1"
    for name in ("OMP_NUM", "GOTO_NUM", "OPENBLAS_NUM", "MKL_NUM", "VECLIB_MAXIMUM", "NUMEXPR_NUM")
}
SWITCH = "SPANRISK_NO_FORK"


@contextlib.contextmanager
def warm_shell(shell: str | None) -> Iterator[str | None]:
    """The path of a stand-in for `shell`, or None where jobs must start afresh. Forking is safe only on Linux."""
    if sys.platform != "linux" or not shell or os.environ.get(SWITCH):
        yield None
        return
    with tempfile.TemporaryDirectory(prefix="spanrisk-") as folder, socket.socket(socket.AF_UNIX) as listener:
        address, stand_in = Path(folder, "socket"), Path(folder, Path(shell).name)  # only this user can enter it
        words = [sys.executable, "-IS", str(Path(__file__).with_name("launcher.py")), str(address), shell]
        stand_in.write_bytes(os.fsencode(f'#!/bin/sh\nexec {shlex.join(words)} "$@"\n'))
        stand_in.chmod(0o700)
        if not os.access(stand_in, os.X_OK) or len(bytes(address)) > 100:  # mounted noexec, or too deep for a socket
            yield None
            return
        listener.bind(str(address))
        listener.listen(socket.SOMAXCONN)
        server = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(listener.fileno())],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            pass_fds=[listener.fileno()],
            env=os.environ | ONE_THREAD,
        )
        listener.close()  # so that, should the server die, the launcher finds out and uses the real shell
        with server:
            try:
                yield str(stand_in)
            finally:
                server.kill()


def _supervise_job(connection: socket.socket, job: int) -> None:
    """Tell the launcher how the job ended. If the launcher is killed first, so is the job."""

    def follow() -> None:
        with contextlib.suppress(OSError):
            connection.recv(1)
        os.kill(job, signal.SIGKILL)

    with contextlib.suppress(OSError):
        connection.sendall(b"+")
    threading.Thread(target=follow, daemon=True).start()
    status = os.waitstatus_to_exitcode(os.waitpid(job, 0)[1])
    connection.sendall(bytes([status if status >= 0 else 128 - status]))


def _become(request: dict, streams: list[int]) -> str:
    """Take on all that a new process would have had from Snakemake, and return the script."""
    for descriptor, stream in enumerate(streams):
        os.dup2(stream, descriptor)
        os.close(stream)
    os.chdir(request["folder"])
    os.environ.clear()
    os.environ.update(request["environment"])
    tempfile.tempdir = None
    sys.modules["numpy"].random.seed()
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
    sys.argv = [request["script"]]
    sys.path.insert(0, str(Path(request["script"]).absolute().parent))
    return request["script"]


def _edit_times() -> list[float]:
    files = [module.__file__ for name, module in sys.modules.items() if name.partition(".")[0] == "spanrisk"]
    return [Path(file).stat().st_mtime for file in files if file]


def _serve(listener: socket.socket) -> str:
    """Returns only in the process of a job, with its script. The server ends when its input does."""
    for name in PRELOADED.split():
        with contextlib.suppress(ImportError):
            importlib.import_module(name)
    loaded = _edit_times()
    gc.freeze()  # a job then neither scans nor copies what it shares with the server
    while sys.stdin not in select.select([sys.stdin, listener], [], [], 0.05)[0]:
        with contextlib.suppress(ChildProcessError):
            while os.waitpid(-1, os.WNOHANG)[0]:
                pass
        if not select.select([listener], [], [], 0)[0]:
            continue
        if _edit_times() != loaded:  # a job must run the code that is on the disk, so from now on each starts afresh
            os._exit(0)
        with listener.accept()[0] as connection:
            if os.fork():
                continue
            listener.close()
            streams = socket.recv_fds(connection, 1, 3)[1]
            with connection.makefile("rb") as lines:
                request = json.loads(lines.readline())
            if job := os.fork():
                try:
                    _supervise_job(connection, job)
                finally:
                    os._exit(0)
            return _become(request, streams)
    shutil.rmtree(Path(listener.getsockname()).parent)  # `spanrisk run` was killed, and left it
    os._exit(0)


def _leave(succeeded: threading.Event) -> None:
    """Skip taking the modules apart, which costs more than many a job."""
    if succeeded.is_set():
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(0)


if __name__ == "__main__":
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])  # Ctrl-C is for the jobs
    ended = threading.Event()
    atexit.register(_leave, ended)  # the first to be registered runs last
    runpy.run_path(_serve(socket.socket(fileno=int(sys.argv[1]))), run_name="__main__")
    ended.set()
