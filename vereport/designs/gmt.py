"""One arm's geometric mean titre, or its mean fold rise: tested, or estimated to a precision."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from operator import itemgetter

import numpy as np

from ..model.design import SizedDesign
from ..model.findings import Problem
from ..model.key import POSITIVE, Key, Limits
from ..model.part import Hypothesis, Part
from ..model.rows import Rows
from ..model.rules import Given
from ..parts.effects import antigen_words, antigens, precision, spread
from ..parts.effects.measure import Measure
from ..parts.exhibits import antigens as antigen_exhibits
from ..parts.keys import antigens as antigen_keys
from ..parts.keys import immune as immune_keys
from ..parts.keys import settings
from ..parts.sizes.groups import EqualGroups
from ..solving.closed_form import ClosedForm
from ..stats import t_tests
from ..stats.arrays import Array, Numbers
from ..text import numbers

GMT0 = Key(
    "gmt0",
    "amount",
    "GMT under the null",
    "Geometric mean titre that is to be exceeded.",
    limits=POSITIVE,
    heading=("GMT", "Null"),
    symbol="G_0",
    synonyms=("gmc0", "threshold", "null_gmt", "historical_gmt", "reference_gmt"),
)
GMT1 = Key(
    "gmt1",
    "amount",
    "True GMT",
    "Geometric mean titre at which power is calculated.",
    limits=POSITIVE,
    heading=("GMT", "True"),
    symbol="G_1",
    synonyms=("gmt", "gmc", "gmc1", "true_gmt", "expected_gmt"),
)
RATIO0 = Key(
    "ratio0",
    "ratio",
    "Mean fold rise under the null",
    "In place of gmt0: the geometric mean fold rise that is to be exceeded.",
    limits=immune_keys.RATIO,
    heading=("Fold rise", "Null"),
    symbol="G_0",
    sense="fold rise",
    synonyms=("gmfr0", "null_fold_rise"),
    common_mistakes={r"([\d.]+)[ -]?(fold|x|×)": r"Write \1 alone."},
)
RATIO1 = replace(
    RATIO0,
    name="ratio1",
    label="True mean fold rise",
    definition="In place of gmt1: the true mean fold rise. The spread is then that of the rises.",
    heading=("Fold rise", "True"),
    symbol="G_1",
    synonyms=("gmfr", "fold_rise", "gmfr1"),
)
PRECISION = Key(
    "precision",
    "fold",
    "Precision",
    "The fold by which the confidence limits differ from the mean, in place of a test.",
    limits=Limits(above=1, most=1e6),
    heading=("", "Precision (fold)"),
    sense="fold",
    common_mistakes={".*%|0?[.,].*": "Give a fold, above 1, such as 1.3 for limits 30% above."},
)
N_ALONE = replace(
    immune_keys.N_ALONE,
    relatives={
        **immune_keys.SIZE_ALONE,
        "n_control allocation_ratio": "This design has one arm. To compare titres with a control, "
        "use design: gmt_ratio.",
    },
)
_OWN = (GMT0, GMT1, RATIO0, RATIO1, *spread.KEYS)
_SOLVE_FOR = immune_keys.solve_for("gmt1", "least GMT")


def _is_of_rises(given: Given) -> bool:
    return antigens.is_written(given, "ratio0", "ratio1") or given.get("solve_for") == "ratio1"


def _effect(rows: Rows) -> Array:
    null, true = ("ratio0", "ratio1") if "ratio0" in rows else ("gmt0", "gmt1")
    return np.log(rows[true] / rows[null])


def power(rows: Rows) -> Array:
    n, sd = rows["n_vaccine"], spread.sigma(rows)
    return t_tests.one_sample(n=n, sd=sd, effect=_effect(rows), level=rows.level)


def _rough_power(rows: Rows) -> Array:
    n = rows["n_vaccine"]
    return t_tests.rough_power(_effect(rows) * np.sqrt(n) / spread.sigma(rows), n - 1, rows.z)


def fold(rows: Rows) -> Array:
    """The factor by which the confidence limits differ from the mean, at the assumed spread."""
    t = t_tests.critical(rows["n_vaccine"] - 1, (1 - rows["confidence"]) / 2)
    return np.exp(np.minimum(t * spread.sigma(rows) / np.sqrt(rows["n_vaccine"]), 200))


def _ends(null: str, rows: Rows) -> tuple[Numbers, Numbers]:
    return rows[null], 1e6 * rows[null]


def _hypothesis(noun: str, null: str, true: str, row: Rows) -> Hypothesis:
    nulls, trues = (antigen_words.span(row, itemgetter(k), numbers.number) for k in (null, true))
    limit = f"{'its own threshold' if nulls.differs else nulls}{antigen_words.for_all(row)}"
    return Hypothesis(
        alternative=f"{noun} > {limit}",
        truth=f"{noun} {trues}",
        claim=f"show that the {noun} exceeds {limit}",
        premise=f"the true {noun} is {trues}{antigen_words.according_to_antigen(trues)}",
        aim=f"show that it exceeds {limit}",
    )


def _likely_mistake(row: Rows) -> str:
    return "The null lies below the expected value: check that they are not exchanged."


def _measure(noun: str, null: Key, true: Key) -> Measure:
    return Measure(
        key=true,
        noun=noun,
        given=(null.name,),
        ends=partial(_ends, null.name),
        words=partial(_hypothesis, noun, null.name, true.name),
        likely_mistake=_likely_mistake,
        without_null="Or, for the width of its interval, give precision or solve_for: precision.",
        is_ratio=True,
    )


def _of_rises(design: SizedDesign) -> SizedDesign:
    effect = _measure("mean fold rise", RATIO0, RATIO1)
    return replace(
        design,
        effect=effect,
        terms=(("titres", "rises"), ("Titres", "Fold rises")),
        title="Mean fold rise",
        summary="geometric mean fold rise",
    )


def _estimate(noun: str, row: Rows) -> Hypothesis:
    within = f"{noun} to within {precision.in_words(PRECISION, row['precision'])}"
    return Hypothesis(
        alternative=f"estimate the {within}", truth="", claim=f"estimate the {within}", premise=""
    )


def _by_precision(design: SizedDesign) -> SizedDesign:
    return precision.variant(
        design,
        width=fold,
        words=partial(_estimate, design.effect.noun),
        nuisance=_spreads,
        nulls=("gmt0", "ratio0"),
        parts=_SHARED_PARTS,
    )


def _spreads(row: Rows) -> tuple[str, dict[str, Rows]]:
    return "SD of the logs, as a multiple of that assumed", {
        f"×\u00a0{times}": antigens.each_changed(row, partial(spread.multiplied, factor=times))
        for times in (0.8, 1, 1.2, 1.4)
    }


class Scale(Part):
    """The rule that an analysis is of titres or of their rises, and not of both."""

    linked_keys = tuple(
        (titre, rise) for titre in ("gmt0", "gmt1") for rise in ("ratio0", "ratio1")
    )

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        if _is_of_rises(given):
            why = "with a fold rise. Give gmt0 and gmt1, or else ratio0 and ratio1."
            yield from antigens.forbids_anywhere(given, "gmt0", "gmt1", why=why)
            if given.get("solve_for") == "gmt1":
                yield Problem("solve_for", "{value} is no fold rise. Write ratio1.")


_COUNTED, _POWER = EqualGroups(least=2), partial(antigens.joint_power, power)
_SHARED_PARTS = (Scale(), antigens.ByAntigen(spread.Spread()))
DESIGN = SizedDesign(
    name="gmt",
    title="Geometric mean titre of one arm",
    question="In one arm, are titres or their rises high enough, or known well enough?",
    summary="geometric mean titre",
    endpoint="titres in one arm",
    topic="Immune response and safety",
    is_complete_at_looks=True,
    inputs=immune_keys.inputs(
        precision.solve_for(
            replace(_SOLVE_FOR, choices={**_SOLVE_FOR.choices, "ratio1": "least mean fold rise"})
        ),
        *_OWN,
        *antigen_keys.keys(*_OWN),
        *(spread.MEASURE, PRECISION, settings.CONFIDENCE, N_ALONE),
    ),
    outputs=(
        *immune_keys.RESULTS,
        *immune_keys.ONE_ARM_RESULTS,
        spread.FOLD_SPREAD,
        *precision.results(PRECISION),
    ),
    effect=_measure("GMT", GMT0, GMT1),
    counted=_COUNTED,
    formula=_POWER,
    sizing=partial(
        _COUNTED.first_step, power=_POWER, rough=partial(antigens.joint_power, _rough_power)
    ),
    real=ClosedForm(),
    parts=(
        *_SHARED_PARTS,
        precision.Tested("gmt0", "ratio0"),
        antigens.Antigens(power, formula_seconds=t_tests.SECONDS_FOR_POWER),
    ),
    variants={_is_of_rises: _of_rises, precision.is_wanted: _by_precision},
    exhibits=antigen_exhibits.BY_NAME,
    nuisances=spread.NAMES,
)
