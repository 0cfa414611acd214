"""The equivalence of the geometric mean titres of two or more manufacturing lots."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from operator import itemgetter
from typing import Any

import numpy as np

from ..model.design import SizedDesign, Solution
from ..model.exhibits import Sheet
from ..model.findings import Notice, notices
from ..model.key import MAX_SUBJECTS, Key, Limits
from ..model.part import Hypothesis, Part
from ..model.rows import Rows
from ..parts.effects import antigen_words, antigens, spread
from ..parts.effects.measure import Measure
from ..parts.exhibits import antigens as antigen_exhibits
from ..parts.keys import antigens as antigen_keys
from ..parts.keys import immune as immune_keys
from ..parts.keys import sizes
from ..parts.sizes.groups import EqualGroups
from ..runtime import progress
from ..solving.closed_form import ClosedForm
from ..stats import t_tests
from ..stats.arrays import Array, Numbers
from ..text import folds, numbers


def _advice_below_one(typed: re.Match[str]) -> str:
    """A margin below 1 is the lower limit, or else the logarithm of the upper one."""
    value = float(typed[0].replace(",", "."))
    if logarithm := folds.as_logarithm(value):
        return f"It may be {logarithm.words}: if so, write margin: {logarithm.fold:g}."
    if value < 0.5:
        return "If it is a logarithm, give the ratio itself, which is above 1."
    return f"That is the lower limit. Give the upper one, or write margin: 1/{typed[0]}."


MARGIN = Key(
    "margin",
    "fold",
    "Equivalence margin",
    "Upper limit for the GMT ratio of any two lots; the lower is its reciprocal.",
    limits=Limits(above=1, most=1e6),
    heading=("GMT ratio", "Margin"),
    symbol="M",
    synonyms=("equivalence_margin", "upper_limit", "theta2"),
    relatives={"ratio0 lower_limit theta1 limits": "Give margin, the upper limit of the ratio."},
    common_mistakes={
        r"0?[.,]\d+": _advice_below_one,
        r"1/([\d.]+)": r"That is the lower limit. Write margin: \1.",
    },
)
RATIO1 = Key(
    "ratio1",
    "fold",
    "True ratio between lots",
    "Ratio of the highest to the lowest of the lots' true geometric mean titres, or the reverse.",
    limits=immune_keys.RATIO,
    heading=("GMT ratio", "True"),
    symbol="R_1",
    default=1,
    sense=immune_keys.SENSE,
    synonyms=("gmr", "gmt_ratio", "true_ratio", "theta0"),
)
LOTS = Key(
    "lots",
    "count",
    "Lots",
    "Number of lots, each given to as many participants.",
    limits=Limits(least=2, most=20),
    symbol="k",
    default=3,
    synonyms=("n_lots", "number_lots", "batches"),
)
N_PER_LOT = Key(
    "n_per_lot",
    "count",
    "Evaluable participants per lot",
    "Participants who contribute to the analysis.",
    limits=Limits(least=2, most=MAX_SUBJECTS),
    heading=("Evaluable participants", "Per lot"),
    symbol="n",
    synonyms=("n_lot", "n_per_group", "n_per_arm"),
    relatives={
        f"{sizes.TOTALS} n_vaccine n_control": "A size is given as n_per_lot, the evaluable "
        "participants who receive one lot, after dropout."
    },
)
PAIRS = tuple(
    Key(name, "probability", label, definition, heading=("Pair by pair", heading))
    for name, label, heading, definition in (
        ("power_pair", "Power for one pair", "Lowest", "The lowest power of any one comparison."),
        ("power_pairs_product", "Product of the pairs’ powers", "Product", "As if independent."),
        (
            "power_pairs_bonferroni",
            "Bonferroni bound of the pairs’ powers",
            "Bonferroni",
            "One minus the sum of the comparisons' chances of failure.",
        ),
    )
)
_OWN = (MARGIN, RATIO1, *spread.KEYS)


def power(rows: Rows) -> Array:
    return t_tests.equivalence(
        lots=rows["lots"],
        n=rows["n_per_lot"],
        sd=spread.sigma(rows),
        gap=np.log(rows["ratio1"]),
        margin=np.log(rows["margin"]),
        level=rows.level,
    )


def ends(rows: Rows) -> tuple[Numbers, Numbers]:
    """The true ratio at the margin on its own side of 1, and for identical lots."""
    return np.where(rows.get("ratio1", 1) < 1, 1 / rows["margin"], rows["margin"]), 1.0


def _fold_difference(row: Rows) -> float:
    return max(row["ratio1"], 1 / row["ratio1"])


def hypothesis(row: Rows) -> Hypothesis:
    margin = antigen_words.span(row, itemgetter("margin"), numbers.number)
    true = antigen_words.span(row, _fold_difference, numbers.number)
    lots, for_all = numbers.number(row["lots"]), antigen_words.for_all(row)
    which = "the two" if row["lots"] == 2 else f"all {lots}"
    if round(true.highest, 11) == 1:  # to the twelve digits that a number is shown to
        truth, premise = "identical", "the lots are truly identical"
    else:
        truth = f"{true}-fold apart"
        premise = f"the lots truly differ by up to {true}-fold"
        premise += antigen_words.according_to_antigen(true)
    return Hypothesis(
        alternative=f"{lots} lots within {margin}-fold{for_all}",
        truth=truth,
        claim=f"show that the GMTs of {which} lots lie within {margin}-fold of each other{for_all}",
        premise=premise,
    )


def likely_mistake(row: Rows) -> str:
    return (
        "The lots' true ratio lies between 1/margin and margin: check that they are not exchanged."
    )


def _identical(rows: Rows) -> Iterator[Notice]:
    return notices(
        rows,
        rows["ratio1"] == 1,
        "identical_lots",
        "The lots are assumed to be identical. Real lots differ a little, which lowers the power.",
        "Set ratio1 to the largest ratio that manufacture allows, such as 1.1.",
    )


class Lots(Part):
    """The powers of the pairs of lots, and the warnings of this design."""

    codes = ("identical_lots", "narrow_intervals")

    def seconds_per_scenario(self, rows: Rows, evaluations: Numbers) -> float:
        return t_tests.SECONDS_FOR_EQUIVALENCE * len(antigens.each(rows))

    def finished(self, rows: Rows) -> Rows:
        """Add the figures that protocols print, which take each pair as a trial of its own."""
        lots = rows["lots"]
        # Half of the lots lie above the others, so this many pairs differ.
        across = (lots // 2) * (lots - lots // 2)
        lowest: Any = 1
        product: Any = 1
        failures: Any = 0
        for own in antigens.each(rows):
            progress.heartbeat()()
            apart, alike = power(own.set(lots=2)), power(own.set(lots=2, ratio1=1))
            lowest = np.minimum(lowest, apart)
            for pair, count in ((apart, across), (alike, lots * (lots - 1) / 2 - across)):
                product, failures = product * pair**count, failures + count * (1 - pair)
        found = (lowest, product, np.maximum(1 - failures, 0))
        return rows.set(**{key.name: value for key, value in zip(PAIRS, found, strict=True)})

    def warnings(self, rows: Rows) -> Iterator[Notice]:
        yield from antigens.warnings_by_antigen(rows, _identical)
        yield from notices(
            rows,
            rows.level > 0.025 * (1 + 1e-9),
            "narrow_intervals",
            lambda row: (
                f"The lots are compared by {numbers.percent(1 - 2 * row.level)} confidence "
                "intervals, where 95% is usual for vaccines."
            ),
            "For 95% intervals, set alpha: 0.05 with sides: 2.",
        )


def pairs(solution: Solution) -> Sheet | None:
    """The table of the joint power beside its usual approximations."""
    row = solution.base
    if row["lots"] == 2 and "antigens" not in row:
        return None
    joint = Key("power", "probability", "Joint power", "The chance that every comparison succeeds.")
    return Sheet(
        caption="The joint power at the adopted size, and figures from each pair alone.",
        columns=[(key, [row[key.name]]) for key in (joint, *PAIRS)],
        targets=[row["target_power"]],
    )


def _per_lot(name: str) -> Key:
    """The key of one lot's enrolment or dropouts."""
    whole = next(key for key in sizes.ENROLMENT if key.name == f"{name}_total")
    group = whole.heading[0]
    return replace(
        whole, name=f"{name}_per_lot", label=f"{group} per lot", heading=(group, "Per lot")
    )


DESIGN = SizedDesign(
    name="lot_consistency",
    title="Consistency of lots",
    question="Do manufacturing lots give equivalent titres?",
    summary="ratio of the geometric mean titres of each pair of lots",
    endpoint="titres of lots",
    topic="Immune response and safety",
    is_complete_at_looks=True,
    inputs=immune_keys.inputs(
        immune_keys.solve_for("ratio1", "largest ratio between lots"),
        LOTS,
        *_OWN,
        *antigen_keys.keys(*_OWN),
        spread.MEASURE,
        N_PER_LOT,
    ),
    outputs=(
        *immune_keys.RESULTS,
        N_PER_LOT,
        *map(_per_lot, ("enrol", "dropouts")),
        *immune_keys.TOTALS,
        *PAIRS,
        spread.FOLD_SPREAD,
    ),
    effect=Measure(
        key=RATIO1,
        noun="ratio between lots",
        given=("margin",),
        ends=ends,
        words=hypothesis,
        likely_mistake=likely_mistake,
        is_ratio=True,
        overshoot=100,
    ),
    counted=EqualGroups(group="per_lot", many="lots", least=2),
    formula=partial(antigens.joint_power, power),
    real=ClosedForm(),
    parts=(
        antigens.ByAntigen(spread.Spread()),
        Lots(),
        antigens.Antigens(power, formula_seconds=t_tests.SECONDS_FOR_EQUIVALENCE),
    ),
    exhibits={**antigen_exhibits.BY_NAME, "pairs": pairs},
    nuisances=spread.NAMES,
)
