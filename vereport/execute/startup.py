"""The kernel's program. It loads what the notebooks need while the parent imports Papermill."""

import gc
import os
import shutil
import sys
import threading
import time
from typing import Any

from . import processes
from .kernel import FOLDER

_SETTINGS = (
    "--HistoryManager.enabled=False",
    "--InteractiveShellApp.ignore_cwd=True",
    "--IPKernelApp.log_level=CRITICAL",  # its log would reach the cells' standard error
    f"--IPKernelApp.outstream_class={__package__}.subprocess_output.OrderedStream",
)


def main() -> None:
    """Run an IPython kernel on the connection file that the command line names."""
    if sys.platform != "win32":  # there, ipykernel waits on a handle of the parent
        parent = int(os.environ.pop("JPY_PARENT_PID"))
        threading.Thread(target=_end_with, args=(parent, os.environ[FOLDER]), daemon=True).start()
    gc.disable()  # importing makes no garbage, and looking for it takes a tenth of the time
    from ipykernel.kernelapp import IPKernelApp

    _import_what_reports_need()
    _shut_out_shared_settings()
    app: Any = IPKernelApp.instance()
    app.initialize([*sys.argv[1:], *_SETTINGS])
    _show_tables_whole(app.shell)
    gc.freeze()
    gc.set_threshold(200_000)  # each notebook starts with a search for garbage
    gc.enable()
    app.start()


def _end_with(parent: int, folder: str) -> None:
    """When the parent has been killed, clear up as it would have.

    ipykernel's own watch leaves a cell's subprocesses running. It can also wait for process 1 to
    adopt the kernel, which never happens under a subreaper such as ``systemd --user``.
    """
    while os.getppid() == parent:
        time.sleep(0.2)
    processes.kill_descendants(os.getpid())
    shutil.rmtree(folder, ignore_errors=True)
    processes.kill_group(os.getpid())


def _import_what_reports_need() -> None:
    from ..parts.counts import two_counts  # noqa: F401
    from ..parts.effects import efficacy  # noqa: F401
    from ..present import figures, markup, result, statements  # noqa: F401

    markup.to_html("")
    statements.compile_common()


def _shut_out_shared_settings() -> None:
    """Keep IPython from the settings and start-up files in sys.prefix and the system's folders.

    It has no option for this. The two lists are undocumented, so a test watches them. They are
    emptied in place, because its other modules hold the same lists.
    """
    from IPython.core import application

    application.ENV_CONFIG_DIRS.clear()
    application.SYSTEM_CONFIG_DIRS.clear()


def _show_tables_whole(shell: Any) -> None:
    """A user's table goes into the report whole, not cut down for a screen."""
    formatter = shell.display_formatter.formatters["text/html"]
    for module in ("pandas", "pandas.core.frame"):
        formatter.for_type_by_name(module, "DataFrame", lambda frame: frame.to_html())
    for module in ("pandas", "pandas.core.series"):
        formatter.for_type_by_name(module, "Series", lambda series: series.to_frame().to_html())


if __name__ == "__main__":
    main()
