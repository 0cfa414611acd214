study: {title: A trial}
analyses:
  - {design: cox, alpha: 0.025, power: 90%, ve0: 0, ve1: [30%, 50%, 70%], p_event_control: 2%, allocation_ratio: 1}
  - {design: cluster, alpha: 0.025, power: 80%, ve0: 0, ve1: [30%, 50%, 70%], p_control: 20%, cluster_size: 200, icc: 0.02}
