"""The difference of two rates against a margin, in either direction.

The formulas are for showing that the vaccine's rate is high enough. The other direction is the
same test of the complements, against minus the margin.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...model.design import SizedDesign
from ...model.findings import Problem, problems
from ...model.key import ARMS, MAX_CASES, Key
from ...model.part import Part
from ...model.rows import Rows
from ...solving.enumerated import Enumerated
from ...stats import difference, enumeration
from ...stats.arrays import Array, Numbers
from ...stats.counts import Counts
from ...text import numbers
from .. import references
from ..effects import antigen_words, antigens
from ..effects.measure import Measure
from ..exhibits import antigens as antigen_exhibits
from ..keys import immune as immune_keys
from ..keys import settings, sizes
from ..sizes.arms import Arms
from . import small_tables
from .two_counts import TwoCounts, by_test

TESTS = {
    "score_mn": "score test of Miettinen and Nurminen",
    "score": "score test of Farrington and Manning",
    "newcombe": "hybrid score interval of Newcombe",
    "wald": "Wald test",
    **small_tables.TESTS,
}
_CITED = {"score_mn": references.MIETTINEN_NURMINEN, "newcombe": references.NEWCOMBE}


def _upwards(rows: Rows) -> Rows:
    """The same test, as one that looks for a higher rate."""
    is_up = np.greater(rows.direction, 0)
    rates = {
        name: np.where(is_up, rows[name], np.round(1 - rows[name], 15))[()]
        for name in ("p_vaccine", "p_control")
    }
    margin = rows.direction * rows["difference0"] + 0.0
    return replace(rows, direction=1.0).set(**rates, difference0=margin)


def power(rows: Rows) -> Array:
    rows = _upwards(rows)
    arms = {"n_v": rows["n_vaccine"], "n_c": rows["n_control"]}
    rates = {"p_v": rows["p_vaccine"], "p_c": rows["p_control"], "margin": rows["difference0"]}
    return by_test(rows, partial(difference.power, **arms, **rates, z=rows.z))


def variances(rows: Rows) -> tuple[Numbers, Numbers]:
    """Each arm's part of the variance of the difference."""
    vaccine, control = (rows[f"p_{a}"] * (1 - rows[f"p_{a}"]) / rows[f"n_{a}"] for a in ARMS)
    return vaccine, control


def failures(rows: Rows) -> tuple[Counts, Counts]:
    """The distribution of each arm's non-responders, who are usually the fewer."""
    vaccine, control = (np.round(1 - rows[f"p_{arm}"], 15) for arm in ("vaccine", "control"))
    return Counts.arms((rows["n_vaccine"], vaccine), (rows["n_control"], control), binomial=True)


def statistic(row: Rows) -> enumeration.Statistic:
    if row["test"] == "fisher":
        return small_tables.fisher_statistic(row)
    return partial(difference.statistic, test=row["test"], margin=row["difference0"], z=row.z)


def exact_power(rows: Rows) -> Array:
    return TwoCounts(failures, statistic).power(_upwards(rows))


def _at_null(rows: Rows) -> Rows:
    return rows.set(p_vaccine=ends(rows)[0])


def type_i_error(row: Rows) -> float:
    """The highest of the antigens' exact type I errors."""
    return max(exact_power(_at_null(own)).item() for own in antigens.each(row))


def seconds(rows: Rows, solving: bool) -> Array:
    sizes_tried = 1.5 * Arms().step(rows) + 100 if rows["solve_for"] == "sample_size" else 1
    effects_tried = 51 if solving and "p_vaccine" not in rows.given else 1
    cost: Any = 0
    for own in antigens.each(rows):
        arms = failures(_upwards(_at_null(own)))
        cost = cost + 3 * enumeration.seconds(*arms) * effects_tried
        if solving:
            cost = cost + 2 * enumeration.seconds(*arms, sizes_tried)
    return np.where(rows["n_total"] > 2 * MAX_CASES, np.inf, cost * small_tables.slowness(rows))


def ends(rows: Rows) -> tuple[Numbers, Numbers]:
    """The vaccine's rate at the null, and the furthest from there that it can be."""
    return np.clip(rows["p_control"] + rows["difference0"], 0, 1), (1 + rows.direction) / 2


def aims(row: Rows, names: tuple[str, str]) -> str:
    """What is to be shown, with these names for a lenient margin and for a strict one."""
    sign = antigen_words.sign(row)
    return antigen_words.aims(
        row,
        "difference0",
        0,
        lambda null: f"difference {sign} {numbers.points(null)} points",
        names,
    )


class _Margin(Part):
    """The rule that the null must leave the vaccine's rate between 0 and 1."""

    def __init__(self, effect: Measure) -> None:
        self.effect = effect

    def problems_before_solving(self, rows: Rows) -> Iterator[Problem]:
        if not ("p_control" in rows and "difference0" in rows):
            return
        rows = self.effect.prepared(rows)
        null = np.round(rows["p_control"] + rows["difference0"], 12)
        is_said = self.effect.reversed_margin(rows) if "p_vaccine" in rows else False
        yield from problems(
            rows, ((null < 0) | (null > 1)) & ~np.asarray(is_said), "difference0", self._message
        )

    def _message(self, row: Rows) -> str:
        end = "below 0" if row["difference0"] < 0 else "above 100%"
        advice = "Check both."
        if row["difference0"] * row.direction > 0:
            advice = self.effect.likely_mistake(row.set(p_vaccine=row["p_control"]))
        return (
            f"the null would put the vaccine's rate {end}, since the control's is "
            f"{numbers.percent(row['p_control'])}. {advice}"
        )


class _CitedTests(Part):
    def references(self, rows: Rows) -> list[str]:
        cited = (_CITED[test] for test in np.unique(rows["test"]) if test in _CITED)
        return [references.FARRINGTON_MANNING, *cited]


def design(effect: Measure, *own: Key, results: tuple[Key, ...], **words: Any) -> SizedDesign:
    """A design with this test. ``own`` are its inputs, and ``words`` its name and descriptions."""
    return SizedDesign(
        **words,
        topic="Immune response and safety",
        inputs=immune_keys.inputs(
            *own,
            settings.test(TESTS, "score_mn"),
            *immune_keys.TWO_ARMS,
            settings.SAWTOOTH,
            method=settings.method("exact"),
        ),
        outputs=(
            *results,
            *immune_keys.TWO_ARM_RESULTS,
            settings.ACTUAL_ALPHA,
            *settings.CHECK_RESULTS,
            *settings.sawtooth_results(sizes.N_TOTAL),
        ),
        effect=effect,
        counted=Arms(least=2, columns=immune_keys.ARM_COLUMNS),
        formula=partial(antigens.joint_power, power),
        variances=variances,
        real=Enumerated(
            power=partial(antigens.joint_power, exact_power),
            size=type_i_error,
            seconds=seconds,
            reach=2,
            outcomes="n_total",
        ),
        variants={small_tables.has_fisher: small_tables.exact_by_default},
        parts=(
            antigens.ByAntigen(_Margin(effect)),
            antigens.ByAntigen(small_tables.SmallTables((("difference0", 0),))),
            _CitedTests(),
            antigens.Antigens(power, exact_power, formula_seconds=2e-7),
        ),
        exhibits=antigen_exhibits.BY_NAME,
        size_remedy="Plan a larger trial, as for a higher power; no other test mends it here.",
    )
