# A whole trial with only the keys that a sponsor's copies of the released templates know.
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

trial:
  arms: [VX-1, Placebo]         # 1:1; the enrolment is the least that meets every target

defaults:                       # for every analysis that can take them
  comparator: placebo
  alpha: 0.025
  dropout: 10%

analyses:
  # The trial runs until enough cases have accrued, with two interim looks.
  - name: Primary efficacy
    role: primary
    endpoint: Laboratory-confirmed influenza-like illness, 14 days or more after vaccination
    population: Per-protocol set
    intercurrent_events:
      Another influenza vaccine: follow-up is censored at its receipt (hypothetical strategy)
      Death from another cause: follow-up ends (while-alive strategy)
    design: cases
    power: 90%
    ve0: 30%
    ve1: [55%, 60%, 65%]
    base: {ve1: 60%}
    sequential:
      looks: [0.5, 0.75, 1]
      spending: obrien_fleming
    time_unit: month
    rate_control: 4 per 1000 person-months
    accrual_time: 2
    min_follow_up: 5
    rationale:
      ve0: Lower bound agreed with the agency.
      ve1: Slightly below the phase 2b estimate.
      rate_control: Mean of three seasons' surveillance in this age group.
      dropout: Withdrawals and exclusions from the per-protocol set.

  # The others have no target, so each is given its power in the trial.
  - name: Severe influenza
    role: secondary
    endpoint: Laboratory-confirmed influenza with pneumonia or hospital admission
    design: proportions
    method: exact
    ve0: 0
    ve1: [70%, 75%]
    p_control: [0.6%, 0.5%, 0.4%]
    rationale:
      p_control: About a quarter of confirmed cases are expected to be severe.

  - name: Burden of illness
    role: secondary
    endpoint: Total symptom score over the season
    design: burden_of_illness
    dropout: 12%
    ve0: 30%
    p_control: 2.4%
    p_vaccine: 0.96%
    mean_control: 42
    mean_vaccine: 36
    sd: 20
    rationale:
      dropout: A cautious allowance for incomplete symptom diaries too.

  - name: Titres
    role: secondary
    endpoint: Haemagglutination-inhibition titre 28 days after vaccination
    design: gmt_ratio
    subset: 5%
    ratio0: 2
    ratio1: 3
    sd_log10: 0.55

  - name: Safety
    role: safety
    design: safety
    dropout: 0                    # everyone who is vaccinated counts
    p_event: [0.1%, 0.05%, 0.02%]

  - name: Illustrative outcomes
    role: exploratory
    design: estimate
    size_from: Primary efficacy   # its participants and bounds, to say which splits succeed
    test: exact_conditional
    ve0: 30%
    scenarios:
      - {cases_vaccine: 43, cases_control: 109}
      - {cases_vaccine: 50, cases_control: 102}
      - {cases_vaccine: 57, cases_control: 95}

testing:
  - rule: sequence
    analyses: [Primary efficacy, Severe influenza, Burden of illness]
