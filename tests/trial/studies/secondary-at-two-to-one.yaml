study: {title: A 2 to 1 trial}
defaults: {alpha: 0.025}
analyses:
  - {name: Any disease, role: primary, design: cases, allocation_ratio: 2:1, power: 90%, ve0: 30%, ve1: 70%, p_control: 1%}
  - {name: Severe, role: secondary, design: cases, power: 80%, ve0: 0, ve1: 80%, p_control: 0.15%}
