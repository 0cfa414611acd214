study: {title: A trial}
analyses:
  - {name: Cox, design: cox, alpha: 0.025, power: 90%, ve0: 0, ve1: 50%, rate_control: 0.04, accrual_time: 6 months, min_follow_up: 2, loss_rate: 0.1, time_unit: year}
  - {name: Cluster, design: cluster, alpha: 0.025, power: 80%, ve0: 0, ve1: 50%, p_control: 5%, cluster_size: 300, icc: 0.005}
  - {name: Wrong side, design: proportions, alpha: 0.025, solve_for: power, ve0: 30%, ve1: 20%, p_control: 2%, n_control: 5000}
