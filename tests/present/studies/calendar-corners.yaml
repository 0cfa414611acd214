# The sentences of calendar time that the examples do not say.
study: {title: Corners of calendar time}
trial: none
defaults: {alpha: 0.025, time_unit: month, ve0: 20%, ve1: 70%, accrual_time: 6}
analyses:
  - name: Waning hazard
    design: cox
    power: 90%
    rate_control: 0.002
    min_follow_up: 12
    incidence_pattern: {4 months: 2, 10 months: 0.5}
    efficacy_retained: {0: 0, 1 month: 100%, 9 months: 60%}
    sequential: {looks: [0.6, 1], spending: obrien_fleming}
  - name: One date
    role: secondary
    design: cox
    solve_for: power
    n_control: 4000
    rate_control: 0.002
    min_follow_up: 5
    start: Sep
    season: {Dec: 1, Jan: 2, Feb: 1}
    incidence_pattern: {5 months: 1.5}
  - {name: Harm, design: harm_monitoring, first_case: 5, cases_total: 30, alpha_each: 0.05, ratio1: 3, allocation_ratio: 2}
