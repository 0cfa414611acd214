"""The difference of two response rates against a margin."""

from operator import itemgetter

from ..model.key import Key, Limits
from ..model.part import Hypothesis
from ..model.rows import Rows
from ..parts.counts import rate_difference
from ..parts.effects import antigen_words
from ..parts.effects.measure import Measure
from ..parts.keys import antigens as antigen_keys
from ..parts.keys import immune as immune_keys
from ..stats.arrays import Array
from ..text import numbers

DIFFERENCE0 = Key(
    "difference0",
    "share",
    "Difference under the null",
    "Difference in response rates, vaccine less control, that is to be ruled out.",
    limits=Limits(above=-1, below=1),
    heading=("", "Margin"),
    symbol=r"\delta",
    in_points=True,
    sense=immune_keys.SENSE,
    synonyms=("null_difference", "lower_bound", "lower_limit"),
    relatives={
        "margin ni_margin non_inferiority_margin noninferiority_margin delta ve0 ratio0": "Give "
        "the margin as difference0, vaccine less control: negative for non-inferiority, and 0 or "
        "more for superiority."
    },
)
_OWN = (DIFFERENCE0, immune_keys.P_VACCINE, immune_keys.P_CONTROL)


def hypothesis(row: Rows) -> Hypothesis:
    vaccine = antigen_words.span(row, itemgetter("p_vaccine"), numbers.percent)
    control = antigen_words.span(row, itemgetter("p_control"), numbers.percent)
    names = antigen_words.OF_BENEFIT if row.direction > 0 else antigen_words.OF_LOWER_RESPONSE
    aims = rate_difference.aims(row, names)
    return Hypothesis(
        alternative=aims,
        truth=f"{vaccine} against {control}",
        claim=f"show {aims}",
        premise=f"{vaccine} respond in the vaccine arm and {control} in the control arm"
        + antigen_words.according_to_antigen(vaccine, control),
    )


def lacks_sign(rows: Rows) -> Array:
    """Whether the margin seems to lack its minus: the true difference is nearer to 0 than to it."""
    margin = rows["difference0"]
    return (
        (rows.direction > 0) & (margin > 0) & (rows["p_vaccine"] - rows["p_control"] < margin / 2)
    )


def _missing_sign_advice(row: Rows) -> str:
    return (
        f"A margin of +{100 * row['difference0']:.10g}% asks for superiority by that much. For "
        f"non-inferiority it is negative: write difference0: {-100 * row['difference0']:.10g}%. "
        "That holds only where a higher rate is better: for a harm, such as fever, the design "
        "is risk_difference."
    )


def likely_mistake(row: Rows) -> str:
    if row.direction < 0:
        return "To show that enough respond, remove alternative."
    if lacks_sign(row):
        return _missing_sign_advice(row)
    return (
        "The vaccine's rate less the control's must exceed difference0, which is negative for "
        "non-inferiority. Check that the arms are not exchanged, and that higher is better. "
        "Only a study that is to show a lower response takes alternative: less."
    )


DESIGN = rate_difference.design(
    Measure(
        key=immune_keys.P_VACCINE,
        noun="response rate to the vaccine",
        given=("difference0", "p_control"),
        ends=rate_difference.ends,
        words=hypothesis,
        likely_mistake=likely_mistake,
        reversed_margin=lacks_sign,
        no_difference=0,
    ),
    immune_keys.solve_for("p_vaccine", "least response rate"),
    *_OWN,
    *antigen_keys.keys(*_OWN),
    immune_keys.ALTERNATIVE,
    results=(*immune_keys.RESULTS, *antigen_keys.CHECK_RESULTS),
    name="seroresponse",
    title="Difference of two response rates",
    question="Do as many respond as to a control, more, or fewer?",
    is_common=True,
    summary="difference between the response rates",
    endpoint="response",
    is_complete_at_looks=True,
)
