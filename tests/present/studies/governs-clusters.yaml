study: {title: A trial}
analyses:
  - {name: Disease, design: cluster, alpha: 0.025, power: 90%, ve0: 0, ve1: 50%, p_control: 10%, cluster_size: 500, icc: 0.01, dropout: 10%}
  - {name: Carriage subsample, design: cluster, alpha: 0.025, power: 90%, ve0: 0, ve1: 30%, p_control: 30%, cluster_size: 40, icc: 0.1, dropout: 10%}
