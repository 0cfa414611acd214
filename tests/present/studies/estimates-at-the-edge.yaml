# Estimates from risks, with no interval, and that show harm.
study: {title: A trial}
analyses:
  - {name: Risks, design: estimate, risk_vaccine: 1%, risk_control: 3%, risk_se_vaccine: 0.2%, risk_se_control: 0.4%}
  - {name: Worse, design: estimate, comparator: active, n_vaccine: 500, n_control: 500, cases_vaccine: 40, cases_control: 10}
  - {name: No interval, design: estimate, risk_vaccine: 0, risk_control: 3%, risk_se_vaccine: 0, risk_se_control: 0.4%}
