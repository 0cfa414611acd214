# One arm's response rate against a threshold, exactly.
# Numbers: vereport calc FILE      Report: vereport render FILE
study:
  title: Seroprotection after a single dose
  protocol: VX-302

analyses:
  - name: Seroprotection
    endpoint: Titre of 40 or more, 21 days after vaccination
    design: response_rate
    solve_for: sample_size  # or power or p_vaccine, with n_vaccine
    alpha: 0.025            # one-sided, as with a two-sided 95% interval
    power: 90%
    p0: 70%                 # the threshold for the lower confidence limit
    p_vaccine: [85%, 80%]   # the true rate; a list makes scenarios, and the first is adopted
    dropout: 5%
    # precision: 5%         # in place of alpha, power and p0: half the interval's width
    # antigens:             # if several must all succeed, each with any values of its own
    #   - name: H1N1
    #   - {name: B, p_vaccine: 82%}
