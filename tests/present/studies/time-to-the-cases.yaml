# When the cases are expected, where the participants are given and the follow-up is not.
study: {title: A trial}
defaults: {alpha: 0.025, ve0: 0, ve1: 60%, time_unit: year, check: none}
analyses:
  - {name: Sure, role: primary, design: cases, solve_for: follow_up, cases_total: 60, n_control: 2000, rate_control: 0.02, accrual_time: 4 months}
  - {name: Never sure, role: primary, design: cox, solve_for: follow_up, cases_total: 52, n_control: 2000, rate_control: 0.02, accrual_time: 0, max_follow_up: 1}
  - {name: All at once, role: secondary, design: cox, power: 80%, rate_control: 0.05, accrual_time: 0, min_follow_up: 1, dropout: 0, loss_rate: 0.1}
  - {name: To the last entry, role: secondary, design: cox, power: 80%, rate_control: 0.1, accrual_time: 2, min_follow_up: 0, dropout: 5%}
