"""Exit with the reason if the pinned environment cannot work on this interpreter.

`./reproduce` runs this script with each interpreter that it finds. It must run on Python 3.6, which old clusters have.
"""

import importlib.util
import platform
import re
import sys
import sysconfig


def objection(python: tuple, system: str, machine: str, release: tuple) -> str:
    """Return the reason why this system is not supported, or an empty text if it is.

    `release` is the version of macOS on a Mac, and that of glibc on Linux. It is empty for a Linux without glibc.
    """
    if python < (3, 11):
        return "it is older than 3.11"
    if python >= (3, 14):
        return "a pinned package has no build for Python 3.14 or later"
    if system == "Linux":
        if machine != "x86_64":
            return f"OpenSeesPy has no build for Linux on {machine}, only on x86-64"
        if release < (2, 28):
            return "the pinned packages need glibc 2.28 or later; use a container of a newer Linux"
        if release < (2, 29) and python >= (3, 12):
            return "its OpenSeesPy needs glibc 2.29, and this system has 2.28; Python 3.11 works here"
        return ""
    if system == "Darwin":
        if machine != "arm64":
            return "OpenSeesPy has no build for an Intel Mac, or for an Intel Python on Apple silicon"
        if release < (15,):
            return "the pinned OpenTURNS needs macOS 15 or later"
        return "on macOS, OpenSeesPy needs Python 3.12 or 3.13" if python < (3, 12) else ""
    return "./reproduce is for Linux and macOS; on Windows, run it in WSL"


def main() -> str:
    if platform.python_implementation() != "CPython" or sysconfig.get_config_var("Py_GIL_DISABLED"):
        return "the pinned packages need the ordinary CPython"
    release = platform.mac_ver()[0] or (platform.libc_ver()[1] if platform.libc_ver()[0] == "glibc" else "")
    numbers = tuple(map(int, re.findall(r"\d+", release)))
    reason = objection(sys.version_info[:2], platform.system(), platform.machine(), numbers)
    if not reason and not importlib.util.find_spec("ensurepip"):
        return "it cannot make an environment; install the package python3-venv"
    return reason


if __name__ == "__main__":
    reason = main()
    sys.exit(f"Python {platform.python_version()}: {reason}" if reason else 0)
