"""Ends the processes that a kernel's cells have started, so that none outlives the render."""

import contextlib
import os
import signal
import sys


def kill_descendants(pid: int) -> None:
    """Kill a living process's children, and theirs, even those in a session of their own."""
    import psutil

    with contextlib.suppress(psutil.Error):
        for child in psutil.Process(pid).children(recursive=True):
            with contextlib.suppress(psutil.Error):
                child.kill()


def kill_group(leader: int) -> None:
    """Kill a process and its group, which includes those whose own parent has ended."""
    if sys.platform != "win32":
        with contextlib.suppress(OSError):
            os.killpg(leader, signal.SIGKILL)
