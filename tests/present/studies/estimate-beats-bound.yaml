study: {title: A trial}
analyses:
  - {name: Primary, design: cases, comparator: placebo, solve_for: power, alpha: 0.025, ve0: 30%, ve1: 60%, sequential: {looks: [50, 100, 152], spending: pocock}}
  - {name: Illustrative, design: estimate, comparator: placebo, test: exact_conditional, ve0: 30%, n_vaccine: 5429, n_control: 5429, cases_vaccine: 50, cases_control: 102}
  - {name: Loose level, design: estimate, comparator: active, confidence: 80%, person_time_vaccine: 2000, person_time_control: 2000, cases_vaccine: 38, cases_control: 54}
