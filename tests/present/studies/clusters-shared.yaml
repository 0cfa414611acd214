# Analyses that take a cluster trial's clusters or its participants, or that ignore the clusters.
study: {title: A trial}
defaults: {alpha: 0.025, ve0: 0, check: none}
analyses:
  - {name: Pairs, role: primary, design: cluster_rates, solve_for: cluster_size, power: 80%, ve1: 50%, clusters_control: 15, matched: yes, rate_control: 0.02, exposure: 1, between_cluster_cv: 0.25}
  - {name: Same clusters, role: secondary, design: cluster, size_from: Pairs, ve1: 50%, p_control: 5%, cluster_size_vaccine: 50, cluster_size_control: 60, icc: 0.02}
  - {name: Cluster size, role: secondary, design: cluster, solve_for: cluster_size, power: 80%, ve1: 50%, clusters_control: 12, p_control: 10%, icc: 0.01}
  - {name: Titres, role: secondary, design: gmt_ratio, power: 90%, ratio0: 1, ratio1: 2, sd_log10: 0.5}
