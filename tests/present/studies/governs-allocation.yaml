study: {title: A trial}
analyses:
  - {name: Primary, design: proportions, alpha: 0.025, power: 90%, ve0: 30%, ve1: 60%, p_control: 2%, allocation_ratio: 3, dropout: 10%}
  - {name: Key secondary, design: proportions, alpha: 0.025, power: 90%, ve0: 0, ve1: 60%, p_control: 0.8%, dropout: 10%}
