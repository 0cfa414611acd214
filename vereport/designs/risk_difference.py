"""The difference of two risks against a margin, where lower is better."""

from dataclasses import replace

from ..model.key import Key, Limits, by_arm
from ..model.part import Hypothesis
from ..model.rows import Rows
from ..parts.counts import rate_difference
from ..parts.effects import antigen_words
from ..parts.effects.measure import Measure
from ..parts.keys import immune as immune_keys
from ..parts.keys import incidence
from ..text import numbers

_SENSE = "risk difference"
DIFFERENCE0 = Key(
    "difference0",
    "share",
    "Excess risk under the null",
    "Difference in risks, vaccine less control, that is to be ruled out; 0 for superiority.",
    limits=Limits(least=0, below=1),
    heading=("", "Margin"),
    symbol=r"\Delta",
    in_points=True,
    sense=_SENSE,
    synonyms=("null_difference", "upper_bound", "upper_limit", "excess_risk"),
    relatives={
        "margin ni_margin non_inferiority_margin noninferiority_margin delta": "Give the margin "
        "as difference0: the excess risk that is to be ruled out, such as 10%.",
        "ve0 ratio0": "A margin on the ratio of the risks is for design: proportions.",
    },
    common_mistakes={
        "[-−].*": "The margin is an excess risk, and so is positive. If a higher rate is better, "
        "as for an immune response, use design: seroresponse."
    },
)
P_VACCINE, P_CONTROL = by_arm(
    Key(
        "p",
        "share",
        "Risk",
        "Probability that a participant has the event.",
        limits=Limits(least=0, most=1),
        symbol="q",
        often_rare=True,
        sense=_SENSE,
        synonyms=incidence.RISKS,
        common_mistakes={r"[\d.]+": incidence.RISK_MISTAKES[r"[\d.]+"]},
    )
)
ALTERNATIVE = replace(immune_keys.ALTERNATIVE, label="Direction of the risk", sense=_SENSE)


def hypothesis(row: Rows) -> Hypothesis:
    vaccine, control = (numbers.percent(row[name]) for name in ("p_vaccine", "p_control"))
    names = antigen_words.OF_BENEFIT if row.direction < 0 else ("", "a higher risk")
    aims = rate_difference.aims(row, names)
    return Hypothesis(
        alternative=aims,
        truth=f"risk {vaccine} against {control}",
        claim=f"show {aims}",
        premise=f"the risk is {vaccine} in the vaccine arm and {control} in the control arm",
    )


def likely_mistake(row: Rows) -> str:
    if row.direction > 0:
        return "To rule out an excess risk, remove alternative."
    return (
        "The vaccine's risk less the control's must be below difference0. Check that the arms are "
        "not exchanged, and that lower is better."
    )


DESIGN = rate_difference.design(
    Measure(
        key=P_VACCINE,
        noun="risk after the vaccine",
        given=("difference0", "p_control"),
        ends=rate_difference.ends,
        words=hypothesis,
        likely_mistake=likely_mistake,
        no_difference=0,
        usual_side=-1,
    ),
    immune_keys.solve_for("p_vaccine", "highest risk"),
    *(DIFFERENCE0, P_VACCINE, P_CONTROL, ALTERNATIVE),
    results=immune_keys.POWERS,
    name="risk_difference",
    title="Difference of two risks",
    question="Is an adverse event or a disease at most a margin more common?",
    summary="difference between the risks",
    endpoint="risk difference",
)
