study: {title: A trial}
analyses:
  - {design: proportions, alpha: 0.025, power: 90%, test: log, ve0: 0, ve1: 80%, p_control: 2%, allocation_ratio: optimal}
