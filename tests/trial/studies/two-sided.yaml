study: {title: A two-sided level}
analyses:
  - {design: proportions, alpha: 0.05, sides: 2, power: 90%, ve0: 30%, ve1: 60%, p_control: 2%}
