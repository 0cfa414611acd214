# Event-driven analyses in a trial whose allocation is not their own, with no incidence.
study: {title: A trial}
defaults: {alpha: 0.025, power: 80%, ve0: 0, check: none}
analyses:
  - {name: Primary, role: primary, design: poisson_rates, ve1: 50%, rate_control: 0.01, exposure: 1, loss_rate: 0.1, allocation_ratio: 2}
  - {name: No incidence, role: secondary, design: cases, ve1: 60%}
  - {name: Rare, role: secondary, design: cox, solve_for: power, ve1: 60%, cases_total: 50}
  - {name: Equally prone, role: secondary, design: negative_binomial, solve_for: power, ve1: 60%, rate_control: 0.01, exposure: 1, dispersion: 0, n_control: 50}
