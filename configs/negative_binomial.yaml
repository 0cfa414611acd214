# Two rates of episodes that recur, as in malaria.
# Numbers: vereport calc FILE      Report: vereport render FILE
study:
  title: A trial of a vaccine against recurrent episodes of malaria
  protocol: VX-303

analyses:
  - name: All episodes
    endpoint: Every episode of clinical malaria within 12 months
    design: negative_binomial
    comparator: placebo     # or active, for relative efficacy
    solve_for: sample_size  # or power or ve1, with n_control
    alpha: 0.025            # one-sided; for two sides write alpha: 0.05 and sides: 2
    power: 90%
    ve0: 10%                # the null: 0 for superiority, negative for non-inferiority
    ve1: [40%, 35%, 45%]    # a list or a range makes scenarios; the first is adopted
    time_unit: year
    rate_control: 1.2       # episodes per person-year
    dispersion: 0.8         # variance = mean + this x mean^2. R's theta is its reciprocal
    exposure: 1
    loss_rate: 0.1          # a hazard; optional
    uncertainty:            # optional 95% intervals, for the chance of success
      ve1: [20%, 55%]
      rate_control: [0.8, 1.8]
