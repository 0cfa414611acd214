"""The reader's doubts about an analysis's values, as warnings that go with its results."""

from collections.abc import Collection, Iterable

import numpy as np

from ..model.findings import Notice
from ..model.rows import Rows
from .log import Doubt


def as_notices(
    doubts: Iterable[Doubt], path: str, rows: Rows, varying: Collection[str]
) -> tuple[Notice, ...]:
    """The warnings for the doubts about the analysis at ``path``."""
    return tuple(
        Notice(
            code=doubt.code,
            rows=_scenarios(doubt, rows, varying),
            message=f"In {doubt.path.removeprefix(path).removeprefix('.')}, {doubt.message}",
            finding=_finding(doubt),
            path=doubt.path.removeprefix(path).removeprefix("."),
        )
        for doubt in doubts
    )


def _scenarios(doubt: Doubt, rows: Rows, varying: Collection[str]) -> tuple[int, ...]:
    """The scenarios that have a doubted value; all of them, if the key does not tell them apart."""
    found = []
    if doubt.key.name in varying and not doubt.key.many:
        found = rows.where(np.isin(rows[doubt.key.name], doubt.values))
    return tuple(found or range(rows.count))


def _finding(doubt: Doubt) -> str:
    """The doubt as a reviewer reads it."""
    key = doubt.key
    if doubt.code == "suspect_name":
        return (
            "An antigen’s name may stand for several antigens, or hold values that were not used."
        )
    if doubt.code == "suspect_pairing":
        return (
            f"The values of the {key.phrase} are scenarios, each of which holds for every antigen."
        )
    if not doubt.values:
        return (
            f"The values of the {key.phrase} may not all have been entered in the unit that was "
            "meant."
        )
    return f"The value taken for the {key.phrase}, {key.show(doubt.values[0])}, is unusual."
