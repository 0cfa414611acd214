"""The declaration of the event-driven design."""

from functools import partial

from ...model.design import SizedDesign
from ...parts import follow_up, look_exhibits, subject_exhibits, subjects
from ...parts.assurance import Assurance
from ...parts.case_count import CaseCount
from ...parts.efficacy import Efficacy
from ...solving.enumerated import Enumerated
from . import deadline, incidence, keys, monitoring, plan, split

_ASSURANCE = Assurance(split.exact_power)
DESIGN = SizedDesign(
    name="cases",
    title="Event-driven design",
    question="How many cases must accrue, by an exact test?",
    inputs=keys.INPUTS,
    outputs=keys.OUTPUTS,
    effect=Efficacy(real_method="exact", reversible=False),
    counted=CaseCount("max_vaccine_cases", "ve_at_bound"),
    formula=split.formula_power,
    real=Enumerated(power=split.exact_power, seconds=split.seconds, reach=2, by_default=True),
    parts=(
        follow_up.Accrual(),
        follow_up.Loss(),
        subjects.Subjects(incidence.NEEDED),
        incidence.Incidence(),
        split.Split(),
        split.OneLook(),
        deadline.Deadline(),
        _ASSURANCE,
    ),
    variants={"sequential": monitoring.monitored},
    unvaried=subject_exhibits.incidence_curve,
    exhibits={
        **look_exhibits.NONE,
        "looks": partial(look_exhibits.rules, plan.course),
        "assurance": _ASSURANCE.chart,
        "accrual": subject_exhibits.accrual,
    },
    size_remedy="",
)
