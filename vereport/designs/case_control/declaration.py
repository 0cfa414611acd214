"""The declaration of the case-control study, as it is when a hypothesis is tested."""

from collections.abc import Iterator
from functools import partial

from ...model.design import SizedDesign
from ...model.exhibits import nothing
from ...model.findings import Problem
from ...model.part import Part
from ...model.rows import Rows
from ...model.rules import Given, forbids
from ...parts import references
from ...parts.counts.two_counts import TwoCounts
from ...parts.effects import assurance, efficacy
from ...parts.effects.efficacy import Efficacy
from ...parts.effects.precision import is_wanted
from ...stats import case_control
from ...stats.arrays import Array, Numbers
from ...stats.counts import Counts
from ...stats.enumeration import Statistic
from . import groups, keys, precision


def _correction(rows: Rows) -> Numbers:
    """The continuity correction of each scenario's test, in cases."""
    return 0.5 * (rows["test"] == "chi_square_cc")


def power(rows: Rows) -> Array:
    study = {"n1": rows["cases_total"], "n0": rows["controls_total"], "coverage": rows["coverage"]}
    return case_control.power(**study, correction=_correction(rows), **efficacy.hypotheses(rows))


def counts(rows: Rows) -> tuple[Counts, Counts]:
    """The vaccinated, among the cases and among the controls."""
    return Counts.arms(
        (rows["cases_total"], case_control.vaccinated_cases(rows["coverage"], rows["ratio1"])),
        (rows["controls_total"], rows["coverage"]),
        binomial=True,
    )


def statistic(row: Rows) -> Statistic:
    return partial(case_control.statistic, ratio0=row["ratio0"], correction=_correction(row))


class Tested(Part):
    """What sets a study that tests a hypothesis apart from one that is sized by precision."""

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        why = "without precision. The level of a test is alpha; remove it."
        return forbids(given, "confidence", why=why)

    def defaults(self, given: Given) -> dict[str, None]:
        return {"confidence": None}

    def references(self, rows: Rows) -> list[str]:
        return [references.MIETTINEN_NURMINEN]


_ASSURANCE = assurance.Assurance(power)
DESIGN = SizedDesign(
    name="case_control",
    title="Case-control study of effectiveness",
    question="How effective is it in the field, by cases and controls?",
    summary="odds ratio of vaccination, cases over controls",
    endpoint="vaccination of cases",
    topic="Effectiveness",
    inputs=keys.INPUTS,
    outputs=keys.OUTPUTS,
    effect=Efficacy(real_method="exact", noun="effectiveness"),
    counted=groups.COUNTED,
    formula=power,
    real=TwoCounts(counts, statistic, groups.COUNTED).enumerated(),
    parts=(groups.CasesAndControls(), Tested(), _ASSURANCE),
    variants={is_wanted: precision.by_precision},
    exhibits={"assurance": _ASSURANCE.chart, "precision": nothing},
    nuisances=("coverage",),
    randomised=False,
    is_case_control=True,
    size_remedy="Plan a larger study, as for a higher power.",
)
