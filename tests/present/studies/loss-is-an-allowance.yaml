study: {title: A trial}
analyses:
  - {design: cox, alpha: 0.025, power: 90%, ve0: 0, ve1: 50%, rate_control: 0.04, accrual_time: 6 months, min_follow_up: 2, loss_rate: 0.1, time_unit: year}
