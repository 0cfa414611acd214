"""The hypotheses and the true effect: their keys' rules, and the search for a detectable one."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy.special import ndtri

from ... import numbers
from ...stats.arrays import Array, Numbers
from ...stats.search import first_crossing
from .findings import Notice, Problem, notices, problems
from .rows import Rows
from .rules import Given, forbids, one_of, values_of

_SUSPECT_EFFICACY, _SUSPECT_ALPHA = -5, 0.2


def conflicts(given: Given, null_has_default: bool) -> Iterator[Problem]:
    """The rules on the null hypothesis and the sidedness."""
    if not null_has_default or "ve0" in given:
        yield from one_of(given, "ve0", "ratio0")
    levels = values_of(given, "alpha")
    if "sides" not in given and (alpha := max(levels, default=0)) > 0.025:
        remedy = (
            f"Add sides: 2 for a two-sided test, or sides: 1 if the whole {alpha:g} is meant for "
            "one tail."
        )
        if alpha > _SUSPECT_ALPHA:
            remedy = _level_remedy(alpha)
        elif min(levels) <= 0.025:
            remedy += " That holds for every level: if they differ, write both keys in scenarios."
        yield Problem("alpha", f"{alpha:g} is above 0.025, and sides is missing. {remedy}")
    if set(values_of(given, "sides")) == {2}:
        why = "for a two-sided test. Remove it; a one-sided test would also need half the alpha."
        yield from forbids(given, "alternative", why=why)


def _level_remedy(alpha: float) -> str:
    if alpha >= 0.8:
        return f"If it is a two-sided confidence level, write alpha: {1 - alpha:.6g} with sides: 2."
    return "Check the level, which is far above a usual one, and state its sides."


def screen_level(rows: Rows) -> Iterator[Problem]:
    yield from problems(
        rows,
        rows["_level"] >= 0.5,
        "alpha",
        lambda row: (
            f"{row['alpha']:g} puts half or more in one tail. {_level_remedy(row['alpha'])}"
        ),
    )


def suspect_level(rows: Rows) -> Iterator[Notice]:
    """A two-sided level above a half is usually a confidence level."""
    yield from notices(
        rows,
        rows["alpha"] >= 0.5,
        "suspect_alpha",
        lambda row: (
            f"A significance level of {row['alpha']:g} rejects a true null hypothesis at least "
            f"half the time. {_level_remedy(row['alpha'])}"
        ),
    )


def with_hypotheses(rows: Rows, ratio1: Numbers | None) -> Rows:
    """Both scales of the null, one tail's level, and the side on which the test is counted."""
    ratio0 = rows["ratio0"] if "ratio0" in rows else complement(rows["ve0"])
    one_sided = np.equal(rows["sides"], 1)
    chosen = -1.0 if rows.get("alternative") == "less" else 1.0
    two_sided: Numbers = 1.0
    if ratio1 is not None and "alternative" in rows:
        two_sided = np.where(ratio1 > ratio0, -1.0, 1.0)
    level = rows["alpha"] / rows["sides"]
    return rows.set(
        ratio0=ratio0,
        ve0=rows.get("ve0", complement(ratio0)),
        _level=level,
        _z=-ndtri(level),
        _direction=np.where(one_sided, chosen, two_sided),
        alternative=np.where(one_sided, rows.get("alternative", "greater"), None),
    )


def complement(value: Numbers) -> Array:
    """An efficacy from a ratio, or the reverse, free of the noise that subtraction leaves."""
    rounded = np.round(1 - value, 15)
    return np.where(np.abs(rounded) < 1e-3, 1 - value, rounded) * (np.abs(1 - value) > 1e-15) + 0.0


def with_ratio(rows: Rows, ratio1: Numbers) -> Rows:
    """These rows at another true ratio."""
    return rows.set(ratio1=ratio1, ve1=complement(ratio1))


def advantage(rows: Rows) -> Array:
    """How far the true effect lies on the alternative's side of the null; 0 if it is the null."""
    gap = rows["_direction"] * (1 - rows["ratio1"] / rows["ratio0"])
    return np.where(np.abs(gap) < 1e-12, 0, gap)


def screen(rows: Rows, key: str) -> Iterator[Problem]:
    """A size can be found only for an effect on the alternative's side of the null."""
    yield from problems(
        rows,
        advantage(rows) < 0,
        key,
        lambda row: (
            f"a true efficacy of {numbers.percent(row['ve1'])} is on the wrong side of the null, "
            f"{numbers.percent(row['ve0'])}, so no size gives the power. {likely_slip(row)}"
        ),
    )
    yield from problems(
        rows,
        advantage(rows) == 0,
        key,
        lambda row: (
            f"a true efficacy of {numbers.percent(row['ve1'])} equals the null, so no size gives "
            "the power. The null is the efficacy that is to be ruled out, and lies below the "
            "expected one: for non-inferiority it is a negative margin."
        ),
    )


def likely_slip(row: Rows) -> str:
    """Why a true effect is on the wrong side. Reversing the test would size a trial for harm."""
    ve0, ve1, given = row["ve0"], row["ve1"], row["_given"]
    if row["alternative"] == "less":
        return "To show that the vaccine protects, remove alternative: it is about efficacy."
    if "ve1" in given and ve1 <= _SUSPECT_EFFICACY:
        return f"If {ve1:g}% was meant, write ve1: {ve1:g}%."
    if ve0 > 0 and ve1 > -ve0 and (ve1 <= 0 or row.get("comparator") == "active"):
        if "ratio0" in given:
            return "A non-inferiority margin on the ratio of disease lies above 1: check ratio0."
        return f"A non-inferiority margin is negative: for that, write ve0: {-100 * ve0:.10g}%."
    if ve0 == 0:
        return (
            "A vaccine that protects has a positive efficacy, and less disease than the control: "
            "check which way round it is given. Only a trial that is to show harm takes "
            "alternative: less."
        )
    pair = "the null and the true value" if {"ve1", "ratio1"} & set(given) else "the two arms"
    return f"The true efficacy must exceed the null: check that {pair} are not exchanged."


def ratio_at(rows: Rows, distance: Numbers, highest: Numbers) -> Array:
    """The ratio at a share of the way from the null to the far end of the alternative."""
    towards_zero = rows["ratio0"] * (1 - distance)
    towards_highest = 1 / ((1 - distance) / rows["ratio0"] + distance / highest)
    return np.where(rows["_direction"] > 0, towards_zero, towards_highest)


def detectable(rows: Rows, power: Callable[[Rows], Array], highest: Numbers) -> Rows:
    """The effect nearest the null that reaches the target power; NaN where none does."""

    def at(distance: Array) -> Rows:
        return with_ratio(rows, ratio_at(rows, distance, highest))

    return at(first_crossing(lambda d: power(at(d)) >= rows["target_power"], rows.count))


def suspect_efficacies(rows: Rows) -> Iterator[Notice]:
    """A large negative efficacy is usually a percentage that lost its sign."""
    for name in ("ve0", "ve1"):
        if name in rows["_given"]:
            yield from notices(
                rows,
                rows[name] <= _SUSPECT_EFFICACY,
                f"suspect_{name}",
                lambda row, name=name: (  # type: ignore[misc]
                    f"The value of {name}, {row[name]:g}, means an efficacy of "
                    f"{numbers.percent(row[name])}, or a ratio of "
                    f"{numbers.number(1 - row[name])}. If {row[name]:g}% was meant, write "
                    f"{name}: {row[name]:g}%."
                ),
            )
