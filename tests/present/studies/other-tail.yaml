study: {title: A trial}
analyses:
  - {design: poisson_rates, alpha: 0.05, sides: 2, test: W1, power: 80%, ve0: 0, ve1: -300%, rate_control: 0.001, exposure: 1, time_unit: year, allocation_ratio: 0.25}
