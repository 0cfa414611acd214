"""The declaration of the event-driven design."""

from functools import partial

from ...model.design import SizedDesign
from ...parts.effects import waning
from ...parts.effects.assurance import Assurance
from ...parts.effects.efficacy import Efficacy
from ...parts.exhibits import accrual as accrual_exhibits
from ...parts.exhibits import looks as look_exhibits
from ...parts.sizes import calendar, follow_up, participants
from ...parts.sizes.case_count import CaseCount
from ...parts.sizes.seasons import Calendar
from ...solving.enumerated import Enumerated
from . import any_count, boundaries, deadline, incidence, keys, monitoring, split, waning_check

_ASSURANCE = Assurance(split.exact_power)
DESIGN = SizedDesign(
    name="cases",
    title="Event-driven design",
    question="How many cases must accrue, by an exact test?",
    is_common=True,
    summary="ratio of the rates of disease",
    inputs=keys.INPUTS,
    outputs=keys.OUTPUTS,
    effect=Efficacy(real_method="exact", reversible=False),
    counted=CaseCount("max_vaccine_cases", "ve_at_bound"),
    formula=split.formula_power,
    variances=split.variances,
    real=Enumerated(power=split.exact_power, seconds=split.seconds, reach=2, by_default=True),
    parts=(
        follow_up.Accrual(),
        follow_up.Loss(),
        participants.Participants(incidence.NEEDED),
        incidence.IncidenceRules(),
        split.Split(),
        split.OneLook(),
        deadline.Deadline(),
        Calendar(waning.mean_ratio),
        _ASSURANCE,
    ),
    variants={
        "sequential": monitoring.with_looks,
        any_count.applies: any_count.variant,
        calendar.wanes: waning_check.variant,
        deadline.has_uncertain_incidence: deadline.with_uncertain_incidence,
    },
    cut_short=deadline.power_if_cut_short,
    unvaried=accrual_exhibits.incidence_curve,
    exhibits={
        **look_exhibits.WITHOUT_LOOKS,
        "looks": partial(look_exhibits.rules_table, boundaries.schedule),
        "assurance": _ASSURANCE.chart,
        **accrual_exhibits.BY_NAME,
    },
    size_remedy="",
)
