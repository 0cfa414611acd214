# A fictional RSV trial over two seasons, with waning and a rule for harm.
study:
  title: A phase 3, randomised, placebo-controlled trial of VX-7 against RSV disease in older adults, over two seasons
  protocol: VX-703
  sap_version: "1.0"
  date: 2027-04-12
  sponsor: Example sponsor
  signatures: [Trial statistician, Independent reviewing statistician, Medical lead]

report:
  appendix: C

trial:
  arms: [VX-7, Placebo]
  round_to: 100

defaults:                         # one calendar for the whole trial
  comparator: placebo
  alpha: 0.025
  dropout: 5%
  time_unit: month
  start: August 2027
  accrual_time: 4
  accrual_pace: {0: 1, 1 month: 3}
  min_follow_up: 17               # to the end of April 2029
  season: {Oct: 1, Nov: 3, Dec: 6, Jan: 5, Feb: 3, Mar: 1}
  count_from: 14 days
  efficacy_retained: {12 months: 70%}
  rationale:
    season: Weekly laboratory reports of the last five years, summed by month.
    efficacy_retained: Neutralising titres in phase 2 had fallen by half at a year.

analyses:
  - name: Lower respiratory disease
    role: primary
    endpoint: RSV-confirmed lower respiratory tract disease
    population: Modified exposed set
    design: cases
    power: 90%
    sawtooth: stable              # a count that any overrun keeps above the target
    ve0: 20%
    ve1: 75%
    rate_control: 4 per 1000 person-years
    sequential:
      looks: [0.4, 1]
      spending: obrien_fleming

  - name: Acute respiratory illness
    role: secondary
    endpoint: RSV-confirmed acute respiratory illness
    design: cases
    ve0: 0
    ve1: 65%
    rate_control: 11 per 1000 person-years

  - name: Enhanced disease
    role: safety
    endpoint: RSV-confirmed lower respiratory tract disease
    design: harm_monitoring
    first_case: 8
    cases_total: 30
    alpha: 0.05
    ratio1: 3

  - name: Safety
    role: safety
    design: safety
    dropout: 0
    p_event: 0.05%

testing:
  - rule: sequence
    analyses: [Lower respiratory disease, Acute respiratory illness]
    spending: pocock
