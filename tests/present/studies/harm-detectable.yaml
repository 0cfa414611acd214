study: {title: A trial}
analyses:
  - {design: proportions, solve_for: ve1, alpha: 0.05, sides: 2, ve0: 0, power: 80%, n_control: 190, p_control: 2%}
