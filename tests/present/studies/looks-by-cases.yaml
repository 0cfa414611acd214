# Bounds on the split of the cases, some that cannot be met, and what they make of a result.
study: {title: A trial}
defaults: {alpha: 0.025, ve0: 30%}
analyses:
  - {name: Overrun, role: primary, design: cases, solve_for: power, ve1: 60%, sequential: {looks: [5, 80, 155], planned_cases: 150, spending: obrien_fleming, futility_ve: [null, 20%]}}
  - {name: Too few, role: secondary, design: cases, solve_for: power, ve1: 60%, cases_total: 3, exposure_vaccine: 1, exposure_control: 2}
  - {name: Handful, role: secondary, design: cases, solve_for: power, ve1: 95%, cases_total: 8, rate_control: 0.7, exposure: 1, n_control: 12}
  - {name: First size, role: secondary, design: cases, power: 80%, ve1: 70%, sawtooth: first, p_control: 2%}
  - {name: Between looks, role: exploratory, design: estimate, size_from: Overrun, cases_vaccine: 20, cases_control: 70, person_time_vaccine: 900, person_time_control: 900}
  - {name: Many cases, role: secondary, design: cases, power: 90%, ve0: 0, ve1: 20%, sequential: {looks: [0.25, 0.5, 0.75, 1], spending: pocock}}
