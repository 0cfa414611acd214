study: {title: The formula understates the power}
analyses:
  - {design: poisson_rates, solve_for: ve1, alpha: 0.025, power: 80%, ve0: 0, n_control: 2000, rate_control: 0.01, exposure: 1, test: W3}
