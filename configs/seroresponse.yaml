# The difference of two response rates, where higher is better.
# Numbers: vereport calc FILE      Report: vereport render FILE
study:
  title: Non-inferiority of seroconversion to a licensed vaccine
  protocol: VX-302

analyses:
  - name: Seroconversion
    endpoint: Fourfold rise in titre 28 days after vaccination
    design: seroresponse
    comparator: active
    solve_for: sample_size  # or power or p_vaccine, with n_control
    alpha: 0.025            # one-sided, as with a two-sided 95% interval
    power: 90%
    difference0: -10%       # vaccine less control: negative for non-inferiority
    p_vaccine: [85%, 83%, 87%]  # a list makes scenarios; the first is adopted
    p_control: 85%
    test: score_mn          # or score, newcombe, wald
    method: asymptotic      # or exact
    dropout: 10%
    # antigens:             # if several must all succeed, each with any values of its own
    #   - name: H1N1
    #   - {name: B, p_vaccine: 70%, p_control: 70%}
