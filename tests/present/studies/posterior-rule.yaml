study: {title: A trial}
analyses:
  - {name: bayes, design: cases, solve_for: power, alpha: 0.025, ve0: 30%, ve1: 60%, sequential: {looks: [32, 62, 92, 120, 164], prior: [0.700102, 1], thresholds: [0.995, 0.995, 0.995, 0.995, 0.986], futility_bounds: [15, 26, 35, null, null]}}
