"""Refuses parameters that Papermill has injected and that the notebook would pass over.

Given a study file with ``papermill -f``, a notebook would otherwise report its own example.
"""

import ast
import contextlib
import sys

from .. import designs
from ..errors import StudyError
from ..study.keys import SECTIONS

_INJECTED = "# Parameters\n"


def refuse_unused() -> None:
    """Raise if a study's section or key was injected, and the notebook has no such parameter."""
    ipython = sys.modules.get("IPython")
    shell = ipython and ipython.get_ipython()
    declared, unused = set[str](), list[str]()
    for cell in shell.user_ns.get("In", []) if shell else []:
        if cell.startswith(_INJECTED):
            unused += [name for name in _assigned(cell) if name not in declared]
        else:
            declared.update(_assigned(cell))
    if unused := [name for name in unused if _is_of_a_study(name)]:
        raise StudyError(
            f"{', '.join(unused)}: this notebook has no such parameter, and would report its own "
            "example. For a study file, run vereport render; for one analysis, put its keys under "
            "analysis."
        )


def _is_of_a_study(name: str) -> bool:
    if name in ("design", *(section.name for section in SECTIONS)):
        return True
    return any(name in designs.find(each).keys for each in designs.NAMES)


def _assigned(cell: str) -> list[str]:
    """The names that a cell gives values to."""
    with contextlib.suppress(SyntaxError):
        names = (node for node in ast.walk(ast.parse(cell)) if isinstance(node, ast.Name))
        return [name.id for name in names if isinstance(name.ctx, ast.Store)]
    return []
