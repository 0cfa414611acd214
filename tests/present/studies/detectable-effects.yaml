# The effect that a given size can detect, in each kind of statement.
study: {title: A trial}
defaults: {power: 80%}
analyses:
  - {name: Checked, role: primary, design: poisson_rates, solve_for: ve1, alpha: 0.025, ve0: 0, rate_control: 0.01, exposure: 1, n_control: 2000, comparator: active}
  - {name: Harm, role: secondary, design: proportions, solve_for: ve1, alpha: 0.025, alternative: less, ve0: 0, p_control: 5%, n_control: 500, allocation_ratio: 1.5, check: none}
  - {name: Titres, role: secondary, design: gmt_ratio, solve_for: ratio1, alpha: 0.025, ratio0: 1, cv: 1.2, n_control: 100, antigens: [Spike]}
  - {name: Lots, role: secondary, design: lot_consistency, solve_for: ratio1, alpha: 0.025, lots: 2, margin: 1.5, gsd: 2.5, n_per_lot: 200}
  - {name: Response, role: secondary, design: response_rate, solve_for: p_vaccine, alpha: 0.025, p0: 70%, n_vaccine: 60}
  - {name: Difference, role: secondary, design: seroresponse, solve_for: p_vaccine, alpha: 0.025, difference0: 5%, p_control: 50%, n_control: 100}
  - {name: Safety, role: safety, design: safety, solve_for: p_event, min_events: 2, n_vaccine: 2000, dropout: 5%}
