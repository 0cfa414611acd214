# The difference of two risks, where lower is better: an adverse event, or a disease.
# Numbers: vereport calc FILE      Report: vereport render FILE
study:
  title: Fever after a combination vaccine
  protocol: VX-304

analyses:
  - name: Fever
    endpoint: Temperature of 38.5 °C or more within 7 days of vaccination
    design: risk_difference
    comparator: active
    solve_for: sample_size  # or power or p_vaccine, with n_control
    alpha: 0.025            # one-sided, as with a two-sided 95% interval
    power: 90%
    difference0: 10%        # the excess risk to rule out; 0 to show a lower risk
    p_vaccine: [12%, 10%, 14%]  # a list makes scenarios; the first is adopted
    p_control: 10%
    test: score_mn          # or score, newcombe, wald
    dropout: 2%
