# A case-control study sized for precision, and ones of a given size.
study: {title: A study}
defaults: {coverage: 45%}
analyses:
  - {name: For precision, role: primary, design: case_control, ve1: 50%, precision: 15%}
  - {name: Given size, role: secondary, design: case_control, solve_for: precision, ve1: 50%, cases_total: 200}
  - {name: Detectable, role: secondary, design: case_control, solve_for: ve1, alpha: 0.025, power: 80%, ve0: 0, cases_total: 100}
  - {name: Short, role: secondary, design: case_control, alpha: 0.025, power: 90%, ve0: 60%, ve1: 90%, controls_per_case: 0.25, uncertainty: {coverage: [35%, 55%]}}
