study: {title: Total and overall protection}
defaults: {alpha: 0.025}
analyses:
  - {name: Total, role: primary, design: cluster_rates, power: 80%, ve0: 0, ve1: 65%, rate_control: 0.0015, exposure: 2, cluster_size: 400, between_cluster_cv: 0.5, dropout: 20%}
  - {name: Overall, role: secondary, design: cluster_rates, size_from: Total, ve0: 0, ve1: 40%, rate_control: 0.0007, exposure: 2, cluster_size: 1350, between_cluster_cv: 0.5}
  - {name: Titres, role: secondary, design: gmt_ratio, solve_for: power, n_control: 500, n_vaccine: 1000, ratio0: 1, ratio1: 20, sd_log10: 0.6}
