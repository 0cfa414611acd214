# An event-driven analysis in a trial that another analysis sizes, and a subset of its participants.
study: {title: A trial}
defaults: {alpha: 0.025, ve0: 0, dropout: 10%, check: none}
analyses:
  - {name: Severe, role: primary, design: proportions, power: 80%, ve1: 50%, p_control: 1%}
  - {name: Any, role: secondary, design: cases, power: 80%, ve1: 70%, p_control: 0.6%}
  - {name: Subset, role: secondary, design: proportions, size_from: Any, subset: 1000, ve1: 50%, p_control: 10%}
