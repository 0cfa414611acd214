"""Measures speed: ``make bench``, or name the parts to run."""

import contextlib
import os
import platform
import sys
import tempfile

import calculations
import documents

PARTS = {
    part.__name__: part
    for part in (
        documents.cold,
        documents.preview,
        documents.editor,
        calculations.calculating,
        calculations.solving,
        calculations.checking,
        calculations.trials,
        calculations.multiplicity,
        calculations.calendar,
    )
}


def main() -> None:
    print(f"Python {platform.python_version()}, {platform.system()}, {os.cpu_count()} cores\n")
    print("| What | Seconds | Relative |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name in sys.argv[1:] or PARTS:
            PARTS[name]()


if __name__ == "__main__":
    main()
