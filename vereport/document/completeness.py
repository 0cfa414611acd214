"""Refuses a notebook that has not run, or whose cells did not show what they must."""

import re
from typing import Any

from ..errors import HIDDEN_OUTPUT
from .blocks import ExportError

# A cell that ends in one of these always shows something, whatever the study and the templates.
_ALWAYS_SHOWS = re.compile(
    r"(section\.(heading\(|show\(.(assumptions|results).(, .\w+.)*)"
    r"|appendix\.(title|contents|references)\()\)"
)


def has_lost_its_counts(notebook: Any) -> bool:
    """Whether it has outputs and no execution counts, as tools that tidy notebooks leave it."""
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    return any(cell.outputs for cell in cells) and not any(cell.execution_count for cell in cells)


def check(cell: Any, *, counted: bool) -> None:
    """Refuse a code cell that would leave a gap in the document."""
    if cell.cell_type != "code" or "skip-execution" in cell.metadata.get("tags", []):
        return
    if not (source := cell.source.strip()):
        return
    if counted and cell.execution_count is None and not cell.outputs:
        raise ExportError(
            "it has not been executed, so the document would have empty sections. Add --execute, "
            "or run the whole notebook first."
        )
    last = source.splitlines()[-1]
    shown = any("text/html" in output.get("data", {}) for output in cell.outputs)
    failed = any(output.output_type == "error" for output in cell.outputs)
    if _ALWAYS_SHOWS.fullmatch(last) and not (shown or failed or source.startswith("%%")):
        raise ExportError(
            f"{last} gave nothing to show, so the report would be incomplete. If the outputs were "
            f"cleared, execute the notebook again. {HIDDEN_OUTPUT}"
        )
