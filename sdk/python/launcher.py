"""The command `wavegraph` of the wheel. It is apart from the package, so that it does not wait for NumPy to load."""

import os
import signal
import subprocess
import sys

PROGRAM = os.path.join(os.path.dirname(__file__), "tool", "Wavegraph.Cli.exe" if sys.platform == "win32" else "Wavegraph.Cli")


def main() -> int:
    # Python nodes then have the packages of the environment that the wheel is in.
    os.environ.setdefault("PYTHON", sys.executable)
    if sys.platform == "win32":
        signal.signal(signal.SIGINT, lambda *_: None)
        return subprocess.call([PROGRAM, *sys.argv[1:]])
    os.execv(PROGRAM, [PROGRAM, *sys.argv[1:]])
