"""The rules on a test's level and sides, for any hypothesis."""

from collections.abc import Iterator

from ...model.findings import Notice, Problem, notices, problems
from ...model.rows import Rows
from ...model.rules import Given, forbids, needs, values_of

_SUSPECT_ALPHA = 0.2


def problems_on_reading(given: Given) -> Iterator[Problem]:
    yield from needs(given, "alpha")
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
    # Where the effect is not known, it says on which side to look for one.
    seeks_effect = given.get("solve_for") in ("ve1", "ratio1", "p_vaccine")
    if set(values_of(given, "sides")) == {2} and not seeks_effect:
        why = "for a two-sided test. Remove it; a one-sided test would also need half the alpha."
        yield from forbids(given, "alternative", why=why)


def side_is_picked(rows: Rows) -> bool:
    """Whether ``alternative`` picks the side of a two-sided test, whose effect is solved for."""
    return "alternative" in rows.given and not {"ve1", "ratio1", "p_vaccine", "rate_vaccine"} & set(
        rows.given
    )


def problems_before_solving(rows: Rows) -> Iterator[Problem]:
    yield from problems(
        rows,
        rows.level >= 0.5,
        "alpha",
        lambda row: (
            f"{row['alpha']:g} puts half or more in one tail. {_level_remedy(row['alpha'])}"
        ),
    )
    yield from problems(
        rows,
        rows["target_power"] <= rows.level,
        "power",
        lambda row: (
            f"{row['target_power']:g} is not above the level of the test, which any "
            "trial reaches. A usual target is 0.8 or 0.9."
        ),
    )


def warnings(rows: Rows) -> Iterator[Notice]:
    """A two-sided level above a half is usually a confidence level."""
    yield from notices(
        rows,
        rows["alpha"] >= 0.5,
        "suspect_alpha",
        lambda row: (
            f"A significance level of {row['alpha']:g} rejects a true null hypothesis at least "
            "half the time."
        ),
        lambda row: _level_remedy(row["alpha"]),
    )


def _level_remedy(alpha: float) -> str:
    """Advice on a level that is far too high, which may be a confidence level."""
    if alpha >= 0.8:
        return f"If it is a two-sided confidence level, write alpha: {1 - alpha:.6g} with sides: 2."
    return "Check the level, which is far above a usual one, and state its sides."
