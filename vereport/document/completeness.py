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


def has_lost_execution_counts(notebook: Any) -> bool:
    """Whether a notebook has outputs and no execution counts, as tools that tidy it leave it."""
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    return any(cell.outputs for cell in cells) and not any(cell.execution_count for cell in cells)


def check(cell: Any, *, has_execution_counts: bool) -> None:
    """Refuse a code cell that would leave a gap in the document."""
    if cell.cell_type != "code" or "skip-execution" in cell.metadata.get("tags", []):
        return
    if not (source := cell.source.strip()):
        return
    if has_execution_counts and cell.execution_count is None and not cell.outputs:
        raise ExportError(
            "it has not been executed, so the document would have empty sections. Add --execute, "
            "or run the whole notebook first."
        )
    last_line = source.splitlines()[-1]
    shown = any("text/html" in output.get("data", {}) for output in cell.outputs)
    failed = any(output.output_type == "error" for output in cell.outputs)
    is_cell_magic = source.startswith("%%")
    if _ALWAYS_SHOWS.fullmatch(last_line) and not (shown or failed or is_cell_magic):
        raise ExportError(
            f"{last_line} gave nothing to show, so the report would be incomplete. If the outputs "
            f"were cleared, execute the notebook again. {HIDDEN_OUTPUT}"
        )
