study: {title: A trial}
analyses:
  - {design: cases, alpha: 0.025, power: 90%, ve0: 30%, ve1: 60%, sequential: {looks: [0.5, 0.75, 1], spending: obrien_fleming}, time_unit: month, rate_control: 0.004, accrual_time: 2, min_follow_up: 5, dropout: 10%}
