study: {title: A trial}
analyses:
  - {name: Skew, design: proportions, alpha: 0.025, power: 80%, ve0: 0, ve1: 90%, p_control: 50%, test: score_skew, method: exact}
  - {name: Exact cases, design: cases, alpha: 0.025, power: 90%, ve0: 0, ve1: 95%}
  - {name: Underpowered, design: proportions, alpha: 0.025, solve_for: power, ve0: 0, ve1: 85%, p_control: 1%, n_control: 900}
