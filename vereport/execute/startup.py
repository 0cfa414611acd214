"""The kernel's program. It loads what the notebooks need while the parent imports Papermill."""

import gc
import sys
from typing import Any


def main() -> None:
    """Run an IPython kernel on the connection file that the command line names."""
    gc.disable()  # importing makes no garbage, and looking for it takes a tenth of the time
    sys.modules["debugpy"] = None  # type: ignore[assignment]  # nobody debugs this kernel
    from ipykernel.kernelapp import IPKernelApp
    from IPython.core import application

    from ..parts import efficacy, two_counts  # noqa: F401
    from ..present import figures, markup, result  # noqa: F401

    markup.to_html("")
    # IPython would take settings and start-up files from sys.prefix and from the system's folders.
    # Emptied in place, because its other modules hold the same lists.
    application.ENV_CONFIG_DIRS.clear()
    application.SYSTEM_CONFIG_DIRS.clear()
    app: Any = IPKernelApp.instance()
    app.initialize(
        [*sys.argv[1:], "--HistoryManager.enabled=False", "--InteractiveShellApp.ignore_cwd=True"]
    )
    # A user's table goes into the report whole, not cut down for a screen.
    formatter = app.shell.display_formatter.formatters["text/html"]
    for module in ("pandas", "pandas.core.frame"):
        formatter.for_type_by_name(module, "DataFrame", lambda frame: frame.to_html())
    for module in ("pandas", "pandas.core.series"):
        formatter.for_type_by_name(module, "Series", lambda series: series.to_frame().to_html())
    gc.freeze()
    gc.enable()
    app.start()


if __name__ == "__main__":
    main()
