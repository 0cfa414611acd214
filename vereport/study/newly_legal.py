"""The defaults that passed an analysis by in version 0.3, and still do where there is no trial.

These keys have since become legal in more places. A file that was written for that version must
keep its meaning, and only a newer one can declare a trial.
"""

from ..model.rules import Given, values_of
from ..parts.effects import antigens


def passing_by(design: str, given: Given) -> set[str]:
    """The keys whose defaults do not reach an analysis of this design, with these keys."""
    is_two_sided = set(values_of(given, "sides")) == {2} and design != "risk_difference"
    has_looks = "sequential" in given
    conditions = {
        "alternative": is_two_sided or design in ("gmt_ratio", "seroresponse"),
        "margin": design == "gmt_ratio" and antigens.is_written(given, "ratio0"),
        "precision": design == "response_rate" and antigens.is_written(given, "p0"),
        "method": has_looks and given.get("method") == "simulation",
        "uncertainty": has_looks,
    }
    return {name for name, holds in conditions.items() if holds}
