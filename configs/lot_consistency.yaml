# The equivalence of manufacturing lots.
# Numbers: vereport calc FILE      Report: vereport render FILE
study:
  title: Consistency of three lots of a vaccine
  protocol: VX-302

analyses:
  - name: Lot consistency
    endpoint: Neutralising titre 28 days after vaccination
    design: lot_consistency
    solve_for: sample_size  # or power or ratio1, with n_per_lot
    lots: 3
    alpha: 0.025            # in each tail, so the intervals are 95%
    power: 90%
    margin: 1.5             # every pair's interval must lie between 1/1.5 and 1.5
    ratio1: [1.1, 1.05, 1.15]  # the highest lot's true GMT over the lowest's; the first is adopted
    sd_log10: 0.4           # mind the scale: or sd_log2, sd_ln, gsd or cv
    dropout: 10%
    # antigens: [H1N1, H3N2]  # if several must all succeed
