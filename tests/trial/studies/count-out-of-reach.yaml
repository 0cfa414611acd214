study: {title: A severe-disease secondary}
defaults: {alpha: 0.025}
analyses:
  - {name: Any disease, role: primary, design: cases, power: 90%, ve0: 20%, ve1: 70%, p_control: 0.42%}
  - {name: Severe, role: secondary, design: cases, size_from: Any disease, cases_total: 25, ve0: 0, ve1: 80%, p_control: 0.12%}
testing: [{rule: sequence, analyses: [Any disease, Severe]}]
