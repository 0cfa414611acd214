# The design of Moderna's COVE trial (Baden et al. 2021, New England Journal of Medicine 384, 403-416).
# Its 53, 106 and 151 cases need the formula of Lachin and Foulkes.
study:
  title: The COVE trial of mRNA-1273, recomputed
  protocol: mRNA-1273-P301

analyses:
  - name: Primary efficacy
    endpoint: Symptomatic COVID-19, from 14 days after the second dose
    population: Per-protocol set
    design: cox
    comparator: placebo
    formula: lachin_foulkes
    alpha: 0.025
    power: 90%
    ve0: 30%
    ve1: 60%
    p_event_control: 0.75%
    sequential:
      looks: [0.35, 0.7, 1]
      spending: obrien_fleming
    rationale:
      p_event_control: The protocol's six-month incidence. Its 30,000 participants also allow for exclusions and accrual, which are left out here.
