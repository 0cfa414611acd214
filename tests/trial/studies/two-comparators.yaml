study: {title: Two comparators}
defaults: {alpha: 0.025}
analyses:
  - {name: Infection, role: primary, design: proportions, comparator: placebo, power: 90%, ve0: -50%, ve1: 0, p_control: 1%}
  - {name: Disease, role: secondary, design: proportions, comparator: active, size_from: Infection, ve0: -100%, ve1: 0, p_control: 0.3%}
