# With no trial the size is not raised for the procedure, and the order after looks has no bounds.
study: {title: A procedure with no trial}
defaults: {alpha: 0.025}
analyses:
  - {name: Any, role: primary, design: proportions, power: 90%, ve0: 20%, ve1: 60%, p_control: 2%}
  - {name: Moderate, role: primary, design: proportions, size_from: Any, ve0: 20%, ve1: 65%, p_control: 1.5%, check: none}
  - {name: Monitored, role: secondary, design: proportions, size_from: Any, ve0: 0, ve1: 60%, p_control: 2%, check: none, sequential: {looks: [0.5, 1], spending: pocock}}
  - {name: Later, role: secondary, design: proportions, size_from: Any, ve0: 0, ve1: 60%, p_control: 1%, check: none}
testing:
  - {rule: holm, analyses: [Any, Moderate]}
  - {rule: sequence, analyses: [Monitored, Later]}
