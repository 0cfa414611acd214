study: {title: A trial}
analyses:
  - {design: cases, solve_for: power, alpha: 0.025, ve0: 30%, ve1: 60%, min_ve_estimate: 60%, sequential: {looks: [120, 160], efficacy_bounds: [37, 55]}}
