study: {title: Test}
defaults: {alpha: 0.025, simulations: 1000}
analyses:
  - {design: cox, power: 90%, ve0: 30%, ve1: 85%, p_event_control: 1%, sequential: {looks: [0.5, 1], spending: obrien_fleming}}
  - {design: cluster_rates, power: 80%, ve0: 0, ve1: 60%, rate_control: 0.02, exposure: 2, cluster_size: 500, between_cluster_cv: 0.25, matched: true}
