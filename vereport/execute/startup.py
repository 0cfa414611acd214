"""The kernel's program. It loads what the notebooks need while the parent imports Papermill."""

import ast
import contextlib
import gc
import sys
import warnings
from functools import lru_cache
from typing import Any

from .. import imports

_SETTINGS = (
    "--HistoryManager.enabled=False",
    "--InteractiveShellApp.ignore_cwd=True",
    f"--IPKernelApp.outstream_class={__package__}.streams.QuietStream",
    "--Kernel._execute_sleep=0",
)


def _warm_up() -> None:
    """Load what every report needs."""
    import matplotlib.artist

    # Listing each artist's properties in its docstrings is a quarter of importing Matplotlib.
    matplotlib.artist.kwdoc = lambda artist: ""
    from ..parts.counts import two_counts  # noqa: F401
    from ..parts.effects import efficacy  # noqa: F401
    from ..present import figures, markup, result, statements  # noqa: F401

    markup.to_html("")
    statements.compile_common()


def _pass_plain_python(manager: Any) -> None:
    """IPython tokenises every cell twice in search of magics, though valid Python has none."""
    transform = manager.do_token_transforms

    @lru_cache(maxsize=256)
    def is_plain(source: str) -> bool:
        with warnings.catch_warnings(action="ignore"), contextlib.suppress(SyntaxError, ValueError):
            return bool(ast.parse(source))
        return False

    manager.do_token_transforms = lambda lines: (
        lines if is_plain("".join(lines)) else transform(lines)
    )


def main() -> None:
    """Run an IPython kernel on the connection file that the command line names."""
    gc.disable()  # importing makes no garbage, and looking for it takes a tenth of the time
    sys.modules["debugpy"] = None  # type: ignore[assignment]  # nobody debugs this kernel
    imports.defer(*imports.NUMERICAL)
    from ipykernel.kernelapp import IPKernelApp
    from IPython.core import application

    _warm_up()
    # IPython would take settings and start-up files from sys.prefix and from the system's folders.
    # Emptied in place, because its other modules hold the same lists.
    application.ENV_CONFIG_DIRS.clear()
    application.SYSTEM_CONFIG_DIRS.clear()
    app: Any = IPKernelApp.instance()
    app.initialize([*sys.argv[1:], *_SETTINGS])
    _pass_plain_python(app.shell.input_transformer_manager)
    # A user's table goes into the report whole, not cut down for a screen.
    formatter = app.shell.display_formatter.formatters["text/html"]
    for module in ("pandas", "pandas.core.frame"):
        formatter.for_type_by_name(module, "DataFrame", lambda frame: frame.to_html())
    for module in ("pandas", "pandas.core.series"):
        formatter.for_type_by_name(module, "Series", lambda series: series.to_frame().to_html())
    gc.freeze()
    gc.set_threshold(200_000)  # each notebook starts with a search for garbage
    gc.enable()
    app.start()


if __name__ == "__main__":
    main()
