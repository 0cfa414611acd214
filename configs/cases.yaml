# An event-driven trial: it runs until enough cases have accrued, and tests their split.
# Numbers: vereport calc FILE      Report: vereport render FILE
study:
  title: An event-driven phase 3 trial with two interim analyses
  protocol: VX-306

analyses:
  - name: Primary efficacy
    endpoint: Laboratory-confirmed symptomatic disease
    design: cases
    comparator: placebo
    solve_for: sample_size      # cases; or power or ve1, with cases_total
    alpha: 0.025                # one-sided
    power: 90%
    ve0: 30%                    # the lower limit to be shown
    ve1: 60%
    min_ve_estimate: 50%        # optional second criterion
    sequential:                 # leave this out for a single analysis
      looks: [0.35, 0.7, 1]     # fractions of the final count
      spending: obrien_fleming  # or pocock, or hwang_shih_decani with gamma
    # Optional, to get participants: these keys, or p_control, or rate_control with exposure.
    time_unit: month
    rate_control: 0.00125       # hazard per month
    accrual_time: 3
    min_follow_up: 6            # after the last entry
    loss_rate: 0.0017
