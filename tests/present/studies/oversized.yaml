study: {title: A trial}
analyses:
  - {design: poisson_rates, alpha: 0.025, power: 90%, ve0: 0, ve1: 80%, rate_control: 0.01, exposure: 1, time_unit: year}
