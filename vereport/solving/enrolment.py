"""From each group's evaluable participants to the totals, and to those who must be enrolled."""

from collections.abc import Mapping
from typing import Any

from ..model.rows import Rows
from ..stats import rounding
from ..stats.arrays import Numbers


def results(rows: Rows, groups: Mapping[str, Numbers]) -> dict[str, Any]:
    """The evaluable total; with dropout, also the enrolment and dropouts, by group and in all."""
    if not groups:
        return {}
    found = {f"n_{group}": rows[f"n_{group}"] for group in groups}
    stems = ["n"]
    if "dropout" in rows:
        stems += ["enrol", "dropouts"]
        for group in groups:
            found[f"enrol_{group}"] = rounding.enrolment(rows[f"n_{group}"], rows["dropout"])
            found[f"dropouts_{group}"] = found[f"enrol_{group}"] - rows[f"n_{group}"]
    for stem in stems:
        found[f"{stem}_total"] = sum(many * found[f"{stem}_{g}"] for g, many in groups.items())
    return found
