# The interim analysis tables of protocol C4591001 (Pfizer and BioNTech): bounds of
# 6, 15, 25, 35 and 53 vaccine cases, and an overall power of 0.866 at an efficacy of 60%.
study:
  title: Interim analyses of protocol C4591001, rebuilt from its published design
  protocol: C4591001

analyses:
  - name: Primary efficacy
    endpoint: Confirmed COVID-19 from 7 days after the second dose
    design: cases
    comparator: placebo
    solve_for: power
    alpha: 0.025
    ve0: 30%
    ve1: [30%, 50%, 60%, 70%, 80%]
    base: {ve1: 60%}
    sequential:
      looks: [32, 62, 92, 120, 164]
      prior: [0.700102, 1]
      thresholds: [0.995, 0.995, 0.995, 0.995, 0.986]
      futility_bounds: [15, 26, 35, null, null]
