study: {title: A fixed size and a hungry secondary}
defaults: {alpha: 0.025}
analyses:
  - {name: Any disease, role: primary, design: proportions, solve_for: power, n_control: 2700, ve0: 0, ve1: 55%, p_control: 2.2%}
  - {name: One genotype, role: secondary, design: proportions, power: 80%, ve0: 0, ve1: 60%, p_control: 0.8%}
  - {name: Safety, role: safety, design: safety, size_from: Any disease, p_event: 0.1%}
