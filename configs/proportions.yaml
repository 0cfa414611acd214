# Two attack rates over a fixed follow-up.
# Numbers: vereport calc FILE      Report: vereport render FILE
study:
  title: A phase 3 trial of a vaccine against placebo
  protocol: VX-301

analyses:
  - name: Primary efficacy
    endpoint: Laboratory-confirmed disease within 12 months
    design: proportions
    comparator: placebo     # or active, for relative efficacy
    solve_for: sample_size  # or power or ve1, with n_control
    alpha: 0.025            # one-sided; for two sides write alpha: 0.05 and sides: 2
    power: 90%
    ve0: 30%                # the null: 0 for superiority, negative for non-inferiority
    ve1: [60%, 65%, 70%]    # a list or a range makes scenarios; the first is adopted
    p_control: 2%           # attack rate in the control arm
    allocation_ratio: 1:1   # vaccine : control, or optimal
    test: score             # or score_skew, log, poisson
    method: asymptotic      # or exact
    dropout: 10%
    rationale:              # printed beside the assumption
      p_control: Surveillance in the trial's regions.
