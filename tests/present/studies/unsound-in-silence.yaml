study: {title: A trial}
analyses:
  - {name: Three clusters, design: cluster, alpha: 0.025, power: 80%, ve0: 0, ve1: 60%, p_control: 5%, cluster_size: 300, icc: 0.001, method: simulation}
  - {name: Recurrent, design: poisson_rates, alpha: 0.025, power: 90%, ve0: 0, ve1: 30%, rate_control: 2, exposure: 1, time_unit: year}
  - {name: Challenge, design: estimate, n_vaccine: 12, n_control: 12, cases_vaccine: 6, cases_control: 12, test: exact_conditional}
