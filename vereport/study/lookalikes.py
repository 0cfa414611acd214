"""Values that a key can take, but whose spelling shows that another quantity was meant."""

from collections.abc import Iterator, Mapping
from typing import Any

from ..model.findings import Problem
from ..model.key import Key
from ..parts.looks import rules as look_rules
from ..text import folds
from .mappings import Entries

# A lone number up to this is more likely a number of looks than a number of cases.
_MOST_LOOKS_PLANNED = 10


def problems(entries: Entries, values: Mapping[str, Any]) -> Iterator[Problem]:
    """A problem for each of an analysis's values that seems to be meant as another quantity."""
    if entries.log.reading.refuses_lookalikes:
        yield from _ratio_as_margin(entries, values)
        yield from _number_of_looks(entries, values)
    upper = _upper_limit_of_equivalence(entries, values)
    if upper and values.get("solve_for", "sample_size") == "sample_size":
        yield Problem("ratio0", f"{{value}} is two scenarios. {folds.equivalence_advice(upper)}")


def warn(entries: Entries, keys: Mapping[str, Key], values: Mapping[str, Any]) -> None:
    """Log a doubt for each list that makes scenarios, and seems to be meant as something else."""
    if upper := _upper_limit_of_equivalence(entries, values):
        advice = f"the two values are two scenarios. {folds.equivalence_advice(upper)}"
        entries.doubt(keys["ratio0"], "suspect_list", advice)
    antigens = list(values.get("antigens") or ())
    if len(antigens) < 2:
        return
    for member in keys["antigens"].members:
        listed = values.get(member.name)
        if isinstance(listed, list) and len(listed) == len(antigens):
            own = f"{{name: {antigens[0]['name']}, {member.name}: {listed[0]:.10g}}}"
            advice = (
                f"the {len(listed)} values are scenarios, and are not matched with the "
                f"antigens. For one value each, give it in the antigen's entry, as in {own}."
            )
            entries.doubt(keys[member.name], "suspect_pairing", advice)


def _upper_limit_of_equivalence(entries: Entries, values: Mapping[str, Any]) -> str:
    """The 1.5 of a GMT ratio's ``ratio0: [0.67, 1.5]``, unless the true ratio could exceed it."""
    nulls = sorted(_listed(values.get("ratio0")))
    if not entries.design or entries.design.endpoint != "titres" or len(nulls) != 2:
        return ""
    can_exceed = any(ratio > nulls[1] for ratio in _listed(values.get("ratio1")))
    return f"{nulls[1]:.4g}" if folds.are_limits_of_equivalence(*nulls) and not can_exceed else ""


def _ratio_as_margin(entries: Entries, values: Mapping[str, Any]) -> Iterator[Problem]:
    """Refuse ``ve0: 0.67`` against an active vaccine, if the true efficacy is below it."""
    ve0, ve1, ratio1 = (values.get(name) for name in ("ve0", "ve1", "ratio1"))
    if values.get("comparator") != "active" or values.get("alternative") == "less":
        return
    if not isinstance(ve0, float) or ve0 < 0.5 or entries.parsed["ve0"].typed[0].unit:
        return
    true_efficacies = _listed(ve1) + [1 - ratio for ratio in _listed(ratio1)]
    if true_efficacies and max(true_efficacies) < ve0:
        yield Problem(
            "ve0",
            f"{{value}} is an efficacy of {100 * ve0:.10g}%, which is above the true one. Is it a "
            "ratio? A non-inferiority margin on disease in the vaccine arm over the control arm "
            f"lies above 1: if {{value}} is control over vaccine, write ratio0: {1 / ve0:.4g} in "
            "place of this key. An efficacy margin is a negative percentage, and a ratio of "
            "antibody titres is neither.",
        )


def _number_of_looks(entries: Entries, values: Mapping[str, Any]) -> Iterator[Problem]:
    """Refuse ``looks: 3`` with no ``cases_total``, which would be a trial of three cases."""
    looks = (values.get("sequential") or {}).get("looks")
    if not looks or values.get("solve_for") != "power" or "cases_total" in values:
        return
    node = entries.nodes["sequential"].member("looks")
    assert node
    if isinstance(node.value, str) and len(looks) == 1 and 1 < looks[0] <= _MOST_LOOKS_PLANNED:
        yield Problem(
            "sequential.looks",
            f"{{value}} would be one analysis, at {{value}} cases. "
            f"{look_rules.counts_advice(looks)} Give the final count as cases_total.",
        )


def _listed(value: Any) -> list[float]:
    if value is None:
        return []
    return value if isinstance(value, list) else [value]
