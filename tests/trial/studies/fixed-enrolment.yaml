study: {title: A fixed enrolment}
defaults: {alpha: 0.025}
analyses:
  - {name: Any disease, role: primary, design: cases, solve_for: power, cases_total: 150, n_control: 10000, ve0: 30%, ve1: 60%, p_control: 1.1%}
  - {name: Severe, role: secondary, design: cases, solve_for: power, cases_total: 20, ve0: 0, ve1: 80%}
