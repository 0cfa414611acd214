study: {title: One season}
analyses:
  - {design: cox, alpha: 0.025, solve_for: power, n_control: 3000, allocation_ratio: 2:1, cases_total: 200, ve0: 20%, ve1: 50%, time_unit: month, rate_control: 0.004,
     accrual_time: 2, min_follow_up: 5, max_follow_up: 6, sequential: {looks: [100, 200], spending: obrien_fleming}}
