# Effectiveness from a case-control or test-negative study.
# Numbers: vereport calc FILE      Report: vereport render FILE
study:
  title: A test-negative study of the effectiveness of an influenza vaccine
  protocol: VX-303

analyses:
  - name: Effectiveness
    endpoint: Medically attended, laboratory-confirmed influenza
    design: case_control
    solve_for: sample_size  # or power or ve1, with cases_total
    alpha: 0.025            # one-sided; for two sides write alpha: 0.05 and sides: 2
    power: 90%              # or, in place of alpha, power and ve0: precision: 10%
    ve0: 0
    ve1: [50%, 40%, 60%]    # a list or a range makes scenarios; the first is adopted
    coverage: 45%           # the share of the controls who are vaccinated
    controls_per_case: 3
    dropout: 5%
