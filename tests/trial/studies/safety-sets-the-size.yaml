study: {title: The safety database sets the size}
analyses:
  - {name: Efficacy, role: primary, design: cases, alpha: 0.025, power: 90%, ve0: 30%, ve1: 70%, time_unit: month, rate_control: 6% per year, accrual_time: 9, min_follow_up: 6,
     sequential: {looks: [0.5, 0.75, 1], spending: obrien_fleming, futility_ve: [20%, 30%, null]}}
  - {name: Safety, role: safety, design: safety, power: 95%, p_event: 1 per 5000}
