"""The replacement for Snakemake's shell (see forking.py). It runs once for each job, so it imports very little.

python -IS launcher.py SOCKET SHELL -c COMMAND
"""

import json
import os
import shlex
import signal
import socket
import sys

PREFIX = "set -euo pipefail; "


def script_in(command: str) -> str | None:
    """Return the script's path if the command only runs a Snakemake script, with this interpreter on one thread."""
    for python in (sys.executable, sys.executable.rpartition("/")[2]):
        start = f"{python} "
        if (rest := command.removeprefix(PREFIX).lstrip()).startswith(start) and os.getenv("OMP_NUM_THREADS") == "1":
            words = shlex.split(rest.removeprefix(start))
            return words[0] if len(words) == 1 and ".snakemake/scripts/" in words[0] else None
    return None


def run_forked(address: str, script: str) -> int | None:
    """Run a script through the server and return its exit status, or None if the server does not answer."""
    request = {"script": script, "folder": os.getcwd(), "environment": dict(os.environ)}  # noqa: PTH109
    with socket.socket(socket.AF_UNIX) as server:
        try:
            server.connect(address)
            socket.send_fds(server, [b"+"], [0, 1, 2])
            server.sendall(json.dumps(request).encode() + b"\n")
            if not server.recv(1):
                return None
        except OSError:
            return None
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # The job has started. It receives Ctrl-C itself, and cleans up.
        return (server.recv(1) or b"\1")[0]


if __name__ == "__main__":
    address, shell, *arguments = sys.argv[1:]
    script = script_in(arguments[1]) if len(arguments) == 2 and arguments[0] == "-c" else None
    if script and (status := run_forked(address, script)) is not None:
        sys.exit(status)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and the shell would inherit that
    os.execv(shell, [shell, *arguments])
