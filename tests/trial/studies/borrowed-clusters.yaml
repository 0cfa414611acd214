study: {title: A trial}
defaults: {alpha: 0.025, ve0: 0, ve1: 0.5, exposure: 1, between_cluster_cv: 0.25}
analyses:
  - {name: A, design: cluster_rates, power: 0.8, rate_control: 0.02, cluster_size: 500}
  - {name: B, design: cluster_rates, size_from: A, rate_control: 0.002, cluster_size: 5000}
