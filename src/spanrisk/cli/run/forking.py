"""A server that starts each script of a build as a fork of a process that has already imported the large libraries.

Importing pandas and similar libraries takes longer than most jobs do. Snakemake runs each script through a shell, which
can be replaced. The replacement (`launcher.py`) passes a script to this server, and any other command to the real
shell. Each job still has its own process, folder, environment and standard streams.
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
# Once a job has used the fast engine, it leaves this file beside the socket, and the server loads the engine too.
FAST_ENGINE, ENGINE_WANTED = "spanrisk.engines.fast.runner", "engine-wanted"
DISABLE_VARIABLE = "SPANRISK_NO_FORK"


@contextlib.contextmanager
def forking_shell(shell: str | None) -> Iterator[str | None]:
    """Start the server, and yield the path of the replacement for `shell`.

    It yields None if jobs must start as new processes. Forking is safe only on Linux.
    """
    if sys.platform != "linux" or not shell or os.environ.get(DISABLE_VARIABLE):
        yield None
        return
    with tempfile.TemporaryDirectory(prefix="spanrisk-") as folder, socket.socket(socket.AF_UNIX) as listener:
        # Only this user can enter the folder.
        address, replacement = Path(folder, "socket"), Path(folder, Path(shell).name)
        words = [sys.executable, "-IS", str(Path(__file__).with_name("launcher.py")), str(address), shell]
        replacement.write_bytes(os.fsencode(f'#!/bin/sh\nexec {shlex.join(words)} "$@"\n'))
        replacement.chmod(0o700)
        # The folder may be mounted with noexec, or its path may be too long for a socket.
        if not os.access(replacement, os.X_OK) or len(bytes(address)) > 100:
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
        listener.close()  # If the server dies, the launcher then fails to connect and uses the real shell.
        with server:
            try:
                yield str(replacement)
            finally:
                server.kill()


def _supervise_job(connection: socket.socket, job: int) -> None:
    """Send the job's exit status to the launcher. If the launcher is killed first, kill the job too."""

    def kill_if_launcher_ends() -> None:
        with contextlib.suppress(OSError):
            connection.recv(1)
        os.kill(job, signal.SIGKILL)

    with contextlib.suppress(OSError):
        connection.sendall(b"+")
    threading.Thread(target=kill_if_launcher_ends, daemon=True).start()
    status = os.waitstatus_to_exitcode(os.waitpid(job, 0)[1])
    connection.sendall(bytes([status if status >= 0 else 128 - status]))


def _prepare_job_process(request: dict, streams: list[int]) -> str:
    """Give this process the streams, folder and environment that Snakemake requested, and return the script's path."""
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


def _load_fast_engine() -> None:
    """Do the work with which every job of the fast engine starts, and which takes about two seconds."""
    import numba

    from spanrisk.assessment.solvers.builtin import BuiltIn
    from spanrisk.assessment.solvers.sources import find_code

    importlib.import_module(FAST_ENGINE)
    numba.njit(lambda: None)()  # Numba loads most of its compiler only when it is first used.
    find_code(BuiltIn().files()).checksum()


def _serve(listener: socket.socket, folder: Path) -> str:
    """Fork a process for each request, and return the script's path in that process.

    The server itself never returns. It exits when its standard input is closed.
    """
    for name in PRELOADED.split():
        with contextlib.suppress(ImportError):
            importlib.import_module(name)
    loaded = _edit_times()
    gc.freeze()  # The garbage collector of a job then neither scans nor copies the objects shared with the server.
    while sys.stdin not in select.select([sys.stdin, listener], [], [], 0.05)[0]:
        with contextlib.suppress(ChildProcessError):
            while os.waitpid(-1, os.WNOHANG)[0]:
                pass
        if not select.select([listener], [], [], 0)[0]:
            continue
        # A job must run the code that is on the disk. After an edit, every job starts as a new process.
        if _edit_times() != loaded:
            os._exit(0)
        if FAST_ENGINE not in sys.modules and (folder / ENGINE_WANTED).exists():
            _load_fast_engine()
            loaded = _edit_times()
            gc.freeze()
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
            return _prepare_job_process(request, streams)
    shutil.rmtree(folder)  # `spanrisk run` was killed before it removed this folder.
    os._exit(0)


def _exit_without_cleanup(succeeded: threading.Event) -> None:
    """Exit at once after a successful job. Python's cleanup of modules takes longer than many jobs do."""
    if succeeded.is_set():
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(0)


if __name__ == "__main__":
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])  # Ctrl-C must stop the jobs, but not the server.
    ended = threading.Event()
    atexit.register(_exit_without_cleanup, ended)  # The function that is registered first runs last.
    server_socket = socket.socket(fileno=int(sys.argv[1]))
    server_folder = Path(server_socket.getsockname()).parent
    runpy.run_path(_serve(server_socket, server_folder), run_name="__main__")
    if FAST_ENGINE in sys.modules:
        with contextlib.suppress(OSError):
            (server_folder / ENGINE_WANTED).touch()
    ended.set()
