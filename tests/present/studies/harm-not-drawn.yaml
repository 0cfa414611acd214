study: {title: A trial}
analyses:
  - {design: estimate, n_vaccine: 1000, n_control: 1000, scenarios: [{cases_vaccine: 6, cases_control: 0}, {cases_vaccine: 3, cases_control: 20}]}
