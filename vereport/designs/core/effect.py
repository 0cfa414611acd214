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

_SUSPECT_EFFICACY = -5


def conflicts(given: Given, null_has_default: bool) -> Iterator[Problem]:
    """The rules on the null hypothesis and the sidedness."""
    if not null_has_default or "ve0" in given:
        yield from one_of(given, "ve0", "ratio0")
    if "sides" not in given and (alpha := max(values_of(given, "alpha"), default=0)) > 0.025:
        yield Problem(
            "alpha",
            f"{alpha:g} is above 0.025, and sides is missing. Add sides: 2 for a two-sided test, "
            f"or sides: 1 if the whole {alpha:g} is meant for one tail.",
        )
    if set(values_of(given, "sides")) == {2}:
        why = "for a two-sided test. Remove it, or set sides: 1."
        yield from forbids(given, "alternative", why=why)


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


def screen(rows: Rows, key: str, can_reverse: bool) -> Iterator[Problem]:
    """A size can be found only for an effect on the alternative's side of the null."""

    def wrong_side(row: Rows) -> str:
        side, other = ("above", "less") if row["_direction"] > 0 else ("below", "greater")
        remedy = f", or set alternative: {other}" if can_reverse else ""
        return (
            f"a true efficacy of {numbers.percent(row['ve1'])} is on the wrong side of the null, "
            f"{numbers.percent(row['ve0'])}, so no size gives the power. "
            f"Make the true efficacy lie {side} the null{remedy}."
        )

    yield from problems(rows, advantage(rows) < 0, key, wrong_side)
    yield from problems(
        rows,
        advantage(rows) == 0,
        key,
        lambda row: (
            f"a true efficacy of {numbers.percent(row['ve1'])} equals the null, so no "
            "size gives the power. Move the true efficacy away from the null."
        ),
    )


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
