# A fictional phase 3 trial with several analyses, in one appendix.
format: 1

study:
  title: A phase 3, randomised, placebo-controlled trial of VX-1 against seasonal influenza in older adults
  protocol: VX-301
  protocol_version: "3.0"
  sap_version: "1.1"
  date: 2026-03-16
  sponsor: Example sponsor
  registration: Pending
  authors:
    - role: Trial statistician
      affiliation: Example sponsor
  revisions:
    - version: "1.0"
      date: 2026-01-12
      description: First approved version.
    - version: "1.1"
      date: 2026-03-16
      description: Dropout raised from 8% to 10%, before enrolment began.
  signatures: [Trial statistician, Independent reviewing statistician, Medical lead]

report:
  paper: letter
  appendix: B

analyses:
  # The trial runs until enough cases have accrued, with two interim looks.
  - name: Primary efficacy
    endpoint: Laboratory-confirmed influenza-like illness, 14 days or more after vaccination
    design: cases
    comparator: placebo
    alpha: 0.025
    power: 90%
    ve0: 30%
    ve1: [55%, 60%, 65%]
    base: {ve1: 60%}
    sequential:
      looks: [0.5, 0.75, 1]
      spending: obrien_fleming
    time_unit: month
    rate_control: 0.004
    accrual_time: 2
    min_follow_up: 5
    dropout: 10%
    rationale:
      ve0: Lower bound agreed with the agency.
      ve1: Slightly below the phase 2b estimate.
      rate_control: Mean of three seasons' surveillance in this age group.
      dropout: Withdrawals and exclusions from the per-protocol set.

  - name: Severe influenza
    endpoint: Laboratory-confirmed influenza with pneumonia or hospital admission
    design: proportions
    comparator: placebo
    method: exact
    alpha: 0.025
    power: 80%
    ve0: 0
    ve1: [70%, 75%]
    p_control: [0.6%, 0.5%, 0.4%]
    dropout: 10%
    rationale:
      p_control: About a quarter of confirmed cases are expected to be severe.

  # What power does the trial's size leave for this endpoint?
  - name: Burden of illness
    endpoint: Total symptom score over the season
    design: burden_of_illness
    comparator: placebo
    solve_for: power
    alpha: 0.025
    ve0: 30%
    n_control: 4500
    p_control: 2.4%
    p_vaccine: 0.96%
    mean_control: 42
    mean_vaccine: 36
    sd: 20
    rationale:
      n_control: A cautious count of those with complete symptom diaries.

  - name: Illustrative outcomes
    design: estimate
    comparator: placebo
    test: exact_conditional
    ve0: 30%
    n_vaccine: 4570
    n_control: 4570
    scenarios:
      - {cases_vaccine: 43, cases_control: 109}
      - {cases_vaccine: 50, cases_control: 102}
      - {cases_vaccine: 57, cases_control: 95}
    rationale:
      test: The intervals are nominal, with no adjustment for the interim looks.
