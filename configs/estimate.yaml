# What given data would mean: efficacy, confidence limits and a p-value.
# Numbers: vereport calc FILE      Report: vereport render FILE
study:
  title: Illustrative outcomes of a vaccine trial
  protocol: VX-307

analyses:
  - name: Case splits
    design: estimate
    comparator: placebo
    ve0: 30%                # the p-value is one-sided, for an efficacy above this
    confidence: 95%
    test: score             # or score_mn, score_skew, log, poisson, exact_conditional
    n_vaccine: 15000        # or person_time_*, or risk_* with risk_se_* in place of counts
    n_control: 15000
    scenarios:              # values that go together
      - {cases_vaccine: 30, cases_control: 120}
      - {cases_vaccine: 45, cases_control: 105}
      - {cases_vaccine: 55, cases_control: 95}
