"""Times things in turn, and prints each as a row of a Markdown table."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

SCRIPTS = Path(sys.executable).parent
Task = Callable[[], object]


def command(*lines: str) -> Task:
    """Whole processes, one after another. A bar separates the arguments."""

    def run() -> None:
        for line in lines:
            name, *arguments = line.split("|")
            program = sys.executable if name == "python" else str(SCRIPTS / name)
            quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
            subprocess.run([program, *arguments], check=True, **quiet)

    return run


def timed(*tasks: Task, runs: int = 5) -> list[float]:
    """Median seconds of each task, after one run to warm the disk cache."""
    seconds: list[list[float]] = [[] for _ in tasks]
    for _ in range(runs + 1):
        for task, found in zip(tasks, seconds, strict=True):
            start = time.perf_counter()
            task()
            found.append(time.perf_counter() - start)
    return [statistics.median(found[1:]) for found in seconds]


def show(what: str, seconds: float, unit: tuple[float, str] | None = None) -> None:
    """One row of the table: the seconds, and those as a multiple of a unit's length."""
    relative = f"{seconds / unit[0]:.2f} {unit[1]}" if unit else ""
    shown = f"{seconds:.3f}" if seconds < 0.1 else f"{seconds:.2f}"
    print(f"| {what} | {shown} | {relative} |", flush=True)
