"""Runs in the kernel as it starts, while the parent is still importing Papermill."""

from typing import Any

from IPython.core.getipython import get_ipython


def prepare() -> None:
    """Load what the notebooks need, and make a user's DataFrame display in full."""
    from ..present import figures, markup  # noqa: F401

    markup.to_html("")
    shell: Any = get_ipython()
    formatter = shell.display_formatter.formatters["text/html"]
    for module in ("pandas", "pandas.core.frame"):
        formatter.for_type_by_name(module, "DataFrame", lambda frame: frame.to_html())
        formatter.for_type_by_name(
            module.replace("frame", "series"), "Series", lambda series: series.to_frame().to_html()
        )
