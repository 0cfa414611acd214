# The ratio of two geometric mean titres (GMTs).
# Numbers: vereport calc FILE      Report: vereport render FILE
study:
  title: Non-inferiority of antibody titres to a licensed vaccine
  protocol: VX-302

analyses:
  - name: Titres
    endpoint: Neutralising titre 28 days after vaccination
    design: gmt_ratio
    comparator: active
    solve_for: sample_size  # or power or ratio1, with n_control
    alpha: 0.025            # one-sided, as with a two-sided 95% interval
    power: 90%
    ratio0: 1/1.5           # vaccine over control: below 1 for non-inferiority. 0.67 is not 1/1.5
    ratio1: [0.95, 0.9, 1]  # the true ratio; a list makes scenarios, and the first is adopted
    sd_log10: 0.5           # mind the scale: or sd_log2, sd_ln, gsd or cv
    min_ratio_estimate: 0.8 # optional: the estimate must reach this too
    dropout: 10%
    # antigens:             # if several must all succeed, each with any values of its own
    #   - name: H1N1
    #   - {name: H3N2, ratio1: 0.9}
