# One arm's geometric mean titre: against a threshold, or to a precision.
# Numbers: vereport calc FILE      Report: vereport render FILE
study:
  title: Titres after a booster, against a historical level
  protocol: VX-205

analyses:
  - name: Booster response
    endpoint: Neutralising titre 28 days after the booster
    design: gmt
    solve_for: sample_size  # or power or gmt1, with n_vaccine
    alpha: 0.025            # one-sided, as with a two-sided 95% interval
    power: 90%
    gmt0: 400               # for a mean fold rise, ratio0 and ratio1 instead
    gmt1: [700, 600, 800]   # a list makes scenarios; the first is adopted
    sd_log10: 0.55          # or sd_log2, sd_ln, gsd, cv
    dropout: 5%
    # precision: 1.3        # in place of alpha, power and gmt0: limits within this fold
