# So few participants that success needs every one of them to respond.
study: {title: A trial}
analyses:
  - {design: response_rate, solve_for: power, alpha: 0.025, p0: 70%, p_vaccine: 99%, n_vaccine: 12}
