"""The ratio of two geometric mean titres, against one margin or, for equivalence, two."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from operator import itemgetter

import numpy as np

from ..model.design import SizedDesign
from ..model.findings import Problem, problems
from ..model.key import Key, Limits
from ..model.part import Hypothesis, Part
from ..model.rows import Rows
from ..model.rules import Given
from ..parts.effects import antigen_words, antigens, spread
from ..parts.effects.measure import Measure
from ..parts.exhibits import antigens as antigen_exhibits
from ..parts.keys import antigens as antigen_keys
from ..parts.keys import immune as immune_keys
from ..parts.sizes.arms import Arms
from ..solving.closed_form import ClosedForm
from ..stats import t_tests
from ..stats.arrays import Array, Numbers
from ..text import folds, numbers


def _equivalence_advice(limits: re.Match[str]) -> str:
    return folds.equivalence_advice(limits[3])


RATIO0 = Key(
    "ratio0",
    "ratio",
    "GMT ratio under the null",
    "Ratio of geometric mean titres, vaccine over control, that is to be ruled out.",
    limits=immune_keys.RATIO,
    heading=("GMT ratio", "Null"),
    symbol="R_0",
    sense=immune_keys.SENSE,
    synonyms=("null_ratio", "gmr0", "lower_bound", "lower_limit"),
    relatives={
        "ni_margin non_inferiority_margin noninferiority_margin delta ve0": "Give the "
        "margin as ratio0, vaccine over control: below 1 for non-inferiority, so that a margin "
        "of F-fold is 1/F, and 1 or more for superiority."
    },
    usual=Limits(least=1 / 3, below=50),
    common_mistakes={
        "-.*": "Give the ratio itself, not its logarithm: for non-inferiority, below 1.",
        r"([1-9][\d.]*)[ -]?(fold|x|×)": r"A fold has no direction. For non-inferiority write "
        r"1/\1, and for superiority by that factor write \1.",
        r"(0?\.\d+|\d/[\d.]+) ?(to|-) ?([1-9][\d.]*)": _equivalence_advice,
    },
)
RATIO1 = Key(
    "ratio1",
    "ratio",
    "True GMT ratio",
    "Ratio of geometric mean titres, vaccine over control, at which power is calculated.",
    limits=immune_keys.RATIO,
    heading=("GMT ratio", "True"),
    symbol="R_1",
    sense=immune_keys.SENSE,
    relatives={"lots n_lots": "To compare lots with each other, use design: lot_consistency."},
    synonyms=("gmr", "gmt_ratio", "gmtr", "gmc_ratio", "true_ratio", "true_gmr", "theta0"),
)
LEAST = Key(
    "min_ratio_estimate",
    "ratio",
    "Least estimate for success",
    "A second criterion: the estimated GMT ratio must be at least this.",
    limits=immune_keys.RATIO,
    heading=("GMT ratio", "Least estimate"),
    symbol="m",
    synonyms=("point_estimate", "min_point_estimate", "min_estimate"),
)
MARGIN = Key(
    "margin",
    "fold",
    "Equivalence margin",
    "In place of ratio0, for equivalence: the upper limit for the GMT ratio, whose reciprocal is "
    "the lower.",
    limits=Limits(above=1, most=1e6),
    heading=("GMT ratio", "Margin"),
    symbol="M",
    synonyms=("equivalence_margin",),
    common_mistakes={
        r"-?0?[.,]\d+|1/[\d.]+|.*%": "This key is the upper limit for equivalence, above 1. "
        "For non-inferiority, give the lower limit of the ratio as ratio0 in its place."
    },
)
_OWN = (RATIO0, MARGIN, RATIO1, LEAST, *spread.KEYS)


def power(rows: Rows) -> Array:
    trial = {"n_v": rows["n_vaccine"], "n_c": rows["n_control"], "sd": spread.sigma(rows)}
    if "margin" in rows:
        logs = {"effect": np.log(rows["ratio1"]), "margin": np.log(rows["margin"])}
        return t_tests.two_one_sided(**trial, **logs, level=rows.level)
    return t_tests.power(
        **trial,
        effect=rows.direction * np.log(rows["ratio1"] / rows["ratio0"]),
        least=np.log(rows.get("min_ratio_estimate", rows["ratio0"]) / rows["ratio0"]),
        level=rows.level,
    )


def variances(rows: Rows) -> tuple[Numbers, Numbers]:
    """Each arm's part of the variance of the log ratio, over that of one log titre."""
    return 1 / rows["n_vaccine"], 1 / rows["n_control"]


def ends(rows: Rows) -> tuple[Numbers, Numbers]:
    """The true ratio at the null, and the furthest that a search tries."""
    return rows["ratio0"], 1e7**rows.direction


def hypothesis(row: Rows) -> Hypothesis:
    sign = antigen_words.sign(row)
    names = antigen_words.OF_BENEFIT if row.direction > 0 else antigen_words.OF_LOWER_RESPONSE
    aims = antigen_words.aims(
        row, "ratio0", 1, lambda null: f"GMT ratio {sign} {numbers.margin(null)}", names
    )
    least = {own.get(LEAST.name) for own in antigens.each(row)}
    criterion = ""
    if len(least) > 1:
        criterion = ", with any criterion on the estimate"
    elif smallest := least.pop():
        criterion = f", with an estimate of at least {numbers.number(smallest)}"
    return _to_show(f"{aims}{criterion}", row)


def _to_show(aims: str, row: Rows) -> Hypothesis:
    true = antigen_words.span(row, itemgetter("ratio1"), numbers.number)
    return Hypothesis(
        alternative=aims,
        truth=f"ratio {true}",
        claim=f"show {aims}",
        premise=f"the true GMT ratio is {true}{antigen_words.according_to_antigen(true)}",
    )


def is_inverted(rows: Rows) -> Array:
    """Whether the margin looks inverted: above 1, with a true ratio nearer to 1 than to it."""
    return (rows.direction > 0) & (rows["ratio0"] > 1) & (rows["ratio1"] < np.sqrt(rows["ratio0"]))


def likely_mistake(row: Rows) -> str:
    if row.direction < 0:
        return "To show that the titres are high enough, remove alternative."
    if is_inverted(row):
        return (
            f"A margin of {row['ratio0']:g} asks for superiority by that factor. If it is a "
            "non-inferiority margin on control over vaccine, write ratio0: "
            f"1/{row['ratio0']:g}, and see that ratio1 is vaccine over control too."
        )
    return (
        "Both ratios are vaccine over control, and ratio0 lies below ratio1: for non-inferiority "
        "it is below 1. Only a study that is to show lower titres takes alternative: less."
    )


def _equivalence_ends(rows: Rows) -> tuple[Numbers, Numbers]:
    """The limit on the true ratio's side, the lower if that is not known; and no difference."""
    return np.where(rows.get("ratio1", 1) > 1, rows["margin"], 1 / rows["margin"]), 1.0


def _equivalence_hypothesis(row: Rows) -> Hypothesis:
    margin = antigen_words.span(row, itemgetter("margin"), numbers.number)
    limits = f"GMT ratio from {numbers.margin(1 / margin.highest)} to {margin}"
    within = "each within its own margin" if margin.differs else limits
    return _to_show(f"equivalence ({within}){antigen_words.for_all(row)}", row)


def _outside_the_margin(row: Rows) -> str:
    return "For equivalence, it must lie between margin and its reciprocal."


def _for_equivalence(design: SizedDesign) -> SizedDesign:
    """The design with two one-sided tests."""
    effect = Measure(
        key=RATIO1,
        noun="GMT ratio",
        given=("margin",),
        ends=_equivalence_ends,
        words=_equivalence_hypothesis,
        likely_mistake=_outside_the_margin,
        is_ratio=True,
    )
    return replace(design, effect=effect, sizing=partial(_first_step, design))


def _rough_equivalence(rows: Rows) -> Array:
    error, df = (
        spread.sigma(rows) * np.sqrt(sum(variances(rows))),
        rows["n_vaccine"] + rows["n_control"] - 2,
    )
    room, shift = np.log(rows["margin"]) / error, np.log(rows["ratio1"]) / error
    either = (t_tests.rough_power(room + side * shift, df, rows.z) for side in (-1, 1))
    return np.maximum(sum(either) - 1, 0)


def _first_step(design: SizedDesign, rows: Rows) -> Array:
    """The size for equivalence, found from that of a quick approximation."""
    assert isinstance(design.counted, Arms)
    rough = partial(antigens.joint_power, _rough_equivalence)
    return design.counted.first_step(
        rows, design.formula, guess=design.counted.first_step(rows, rough)
    )


def _has_margin(given: Given) -> bool:
    return antigens.is_written(given, "margin")


class Criterion(Part):
    """The rules on the criteria for success, and on which of them go together."""

    linked_keys = (("ratio0", "margin"),)

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        if _has_margin(given):
            why = "with margin, which tests equivalence on both sides. Remove one of them."
            yield from antigens.forbids_anywhere(
                given, "ratio0", LEAST.name, "alternative", why=why
            )
        elif given.get("alternative") == "less":
            why = "with alternative: less, as it asks for a high ratio. Remove one of them."
            yield from antigens.forbids_anywhere(given, LEAST.name, why=why)

    def problems_before_solving(self, rows: Rows) -> Iterator[Problem]:
        if rows.get("solve_for") == "sample_size" and {"ratio1", LEAST.name} <= set(rows):
            yield from problems(
                rows,
                rows["ratio1"] <= rows[LEAST.name] * (1 + 1e-12),
                LEAST.name,
                lambda row: (
                    f"the estimate reaches {row[LEAST.name]:g} at most half the time if the true "
                    f"ratio is {row['ratio1']:g}, whatever the size. Check both."
                ),
            )


DESIGN = SizedDesign(
    name="gmt_ratio",
    title="Ratio of geometric mean titres",
    question="Are its titres as high as a control's, higher, equivalent or lower?",
    is_common=True,
    summary="ratio of the geometric mean titres",
    endpoint="titres",
    topic="Immune response and safety",
    is_complete_at_looks=True,
    inputs=immune_keys.inputs(
        immune_keys.solve_for("ratio1", "least GMT ratio"),
        *_OWN,
        *antigen_keys.keys(*_OWN),
        spread.MEASURE,
        immune_keys.ALTERNATIVE,
        *immune_keys.TWO_ARMS,
    ),
    outputs=(*immune_keys.RESULTS, *immune_keys.TWO_ARM_RESULTS, spread.FOLD_SPREAD),
    effect=Measure(
        key=RATIO1,
        noun="GMT ratio",
        given=("ratio0",),
        ends=ends,
        words=hypothesis,
        likely_mistake=likely_mistake,
        reversed_margin=is_inverted,
        no_difference=1,
        is_ratio=True,
    ),
    counted=Arms(least=2, columns=immune_keys.ARM_COLUMNS),
    formula=partial(antigens.joint_power, power),
    variances=variances,
    real=ClosedForm(),
    parts=(
        antigens.ByAntigen(spread.Spread()),
        antigens.ByAntigen(Criterion()),
        antigens.Antigens(power, formula_seconds=t_tests.SECONDS_FOR_POWER),
    ),
    variants={_has_margin: _for_equivalence},
    exhibits=antigen_exhibits.BY_NAME,
    nuisances=spread.NAMES,
)
