study: {title: Dual primaries and a gated secondary}
analyses:
  - {name: A, role: primary, design: proportions, alpha: 0.0125, power: 90%, ve0: 20%, ve1: 60%, p_control: 2%}
  - {name: B, role: primary, design: proportions, alpha: 0.0125, size_from: A, ve0: 20%, ve1: 70%, p_control: 1%}
  - {name: C, role: secondary, design: proportions, alpha: 0.025, size_from: A, ve0: 20%, ve1: 50%, p_control: 4%}
testing:
  - {rule: any, alpha: 0.025, analyses: [A, B]}
  - {rule: sequence, analyses: [A, C]}
