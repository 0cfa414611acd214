"""The program. It readies the process, and launches a kernel before anything slow is imported."""

import gc
import io
import os
import signal
import sys

from .execute.kernel import Kernels


def main() -> None:
    """Run the command line."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # Unwind on termination too, so that no kernel or temporary folder is left.
    for name in ("SIGTERM", "SIGHUP"):
        if (number := getattr(signal, name, None)) and signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, lambda number, _: sys.exit(128 + number))
    # The matrices here are small, and starting BLAS's threads takes longer than they save.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Importing makes little garbage, and looking for it often takes a tenth of the time.
    gc.set_threshold(200_000)
    try:
        with Kernels() as kernels:
            if sys.argv[1:2] in (["render"], ["preview"], ["edit"]) and not {"-h", "--help"} & {
                *sys.argv
            }:
                kernels.launch_early()
            from . import cli

            cli.main(kernels)
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
    finally:
        gc.freeze()  # spares the interpreter a last search of every object as it exits


if __name__ == "__main__":
    main()
